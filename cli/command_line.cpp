#include "command_line.hpp"

#include "arguments.hpp"
#include "kildall/api/api.hpp"
#include "kildall/report/json.hpp"
#include "kildall/report/text.hpp"
#include "terminal.hpp"

#include <chrono>

namespace kildall::cli {
namespace {

bool isCapableTerminal(Stream stream) { return isTerminal(stream) && environmentVariable("TERM") != "dumb"; }
bool takesColor(Stream stream) { return isCapableTerminal(stream) && environmentVariable("NO_COLOR").empty(); }

/// Keeps the time-out, and shows on a terminal that a long run is going on.
class Clock {
public:
  explicit Clock(double timeout) : timeout_(timeout) {}
  Clock(const Clock&) = delete;
  Clock& operator=(const Clock&) = delete;
  ~Clock() { hideProgress(); }

  /// Says whether time is up.
  bool tick(std::uint64_t steps) {
    const double elapsed = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    if (showsProgress_ && elapsed >= nextProgress_) {
      nextProgress_ = elapsed + 0.25;
      isShown_ = true;
      write(Stream::Errors, "\r\x1b[Kworking: " + std::to_string(static_cast<int>(elapsed)) + " s, " +
                                std::to_string(steps) + " steps");
    }
    return timeout_ > 0 && elapsed >= timeout_;
  }

  /// For good: other output now has the terminal.
  void hideProgress() {
    showsProgress_ = false;
    if (std::exchange(isShown_, false)) write(Stream::Errors, "\r\x1b[K");
  }

private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double timeout_;
  double nextProgress_ = 1;
  bool showsProgress_ = isCapableTerminal(Stream::Errors);
  bool isShown_ = false;
};

void print(std::string_view text) {
  if (!write(Stream::Output, text)) throw Error(ErrorKind::Usage, "cannot write to standard output");
}

api::Response execute(const Invocation& invocation) {
  if (!invocation.help.empty()) return {invocation.help};
  Clock clock(invocation.timeout);
  api::Host host;
  host.readFile = readFile;
  host.interrupt = [&](std::uint64_t steps) { return clock.tick(steps); };
  host.write = [&](std::string_view text) {
    clock.hideProgress();
    print(text);
  };
  return api::execute(invocation.request, host);
}

int fail(const Error& error, const Invocation& invocation) {
  if (invocation.wantsJson) write(Stream::Output, report::errorJson(error));
  const bool hasColor = invocation.color == "auto" ? takesColor(Stream::Errors) : invocation.color == "always";
  write(Stream::Errors, report::errorText(error, hasColor));
  return api::statusOf(error);
}

} // namespace

int run(const std::vector<std::string>& arguments) {
  Invocation invocation;
  try {
    invocation = parseArguments(arguments, takesColor(Stream::Output));
    const api::Response response = execute(invocation);
    print(response.output);
    write(Stream::Errors, response.diagnostics);
    return response.status;
  } catch (const Error& error) {
    return fail(error, invocation);
  } catch (const std::bad_alloc&) {
    return fail(Error(ErrorKind::Limit, "out of memory"), invocation);
  }
}

} // namespace kildall::cli
