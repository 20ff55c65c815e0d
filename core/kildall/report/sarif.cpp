#include "kildall/report/checks.hpp"

namespace kildall::report {
namespace {

struct Rule {
  std::string_view id;
  std::string_view title;
  std::string_view description;
};

// By ir::CheckKind, and then what was not reached.
constexpr std::array<Rule, ir::checkKindNames.size() + 2> rules = {{
    {"assert", "Failing assertion", "The condition of an assertion may be false."},
    {"division", "Division by zero", "The right operand of an integer division or remainder may be zero."},
    {"bounds", "Access out of bounds", "A read or write may fall outside its object."},
    {"null", "Null dereference", "A pointer that is read or written through may be null."},
    {"overflow", "Signed overflow", "The result of signed arithmetic may not fit its type."},
    {"shift", "Invalid shift", "A shift's count may be negative or too large, or its signed result may not fit."},
    {"uninit", "Uninitialised read", "A value may be read before it is written."},
    {"free", "Use of dead memory", "Memory may be used or freed after its lifetime has ended."},
    {"dead-code", "Unreachable code", "No run reaches these statements."},
    {"not-analysed", "Code behind a fault", "A fault ends every run here, so what follows it was not analysed."},
}};
constexpr std::size_t deadCodeRule = ir::checkKindNames.size();
constexpr std::size_t blockageRule = deadCodeRule + 1;

std::string uriOf(std::string_view path) {
  while (path.starts_with("./")) path.remove_prefix(2);
  std::string uri = path.starts_with('/') ? "file://" : "";
  for (const char c : path) {
    const auto byte = static_cast<unsigned char>(c);
    const bool isLetter = (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
    if (isLetter || (c >= '-' && c <= '9') || c == '_' || c == '~')
      uri += c;
    else
      uri.append({'%', "0123456789ABCDEF"[byte / 16], "0123456789ABCDEF"[byte % 16]});
  }
  return uri;
}

/// SARIF reads brackets as links and braces as placeholders.
std::string literal(std::string_view message) {
  std::string escaped;
  for (const char c : message) {
    if (c == '[' || c == ']' || c == '\\') escaped += '\\';
    if (c == '{' || c == '}') escaped += c;
    escaped += c;
  }
  return escaped;
}

class SarifWriter {
public:
  SarifWriter(const ir::Program& program, const analysis::Result& result)
      : sources_(program.sources), result_(result) {}

  std::string write(std::string_view toolVersion) {
    json_.object([&] {
      json_.field("$schema", "https://json.schemastore.org/sarif-2.1.0.json").field("version", "2.1.0");
      one("runs", [&] {
        json_.key("tool").object([&] { json_.key("driver").object([&] { writeDriver(toolVersion); }); });
        json_.field("columnKind", "unicodeCodePoints");
        one("invocations", [&] { writeInvocation(); });
        json_.key("results").array([&] {
          for (const analysis::Check& check : result_.checks)
            if (isAlarm(check)) json_.object([&] { writeAlarm(check); });
          for (const analysis::DeadCode& dead : result_.deadCode)
            json_.object([&] { writeResult(deadCodeRule, "note", deadCodeMessage(dead), dead.place); });
          for (const analysis::Blockage& blockage : result_.blockages)
            json_.object([&] {
              writeResult(blockageRule, blockage.isSelected || blockage.isAccepted ? "note" : "warning",
                          blockageMessage(blockage), blockage.place);
            });
        });
      });
    });
    return json_.take();
  }

private:
  /// An array of one object.
  template <typename Fields>
  void one(std::string_view name, Fields fields) {
    json_.key(name).array([&] { json_.object(fields); });
  }

  void message(std::string_view name, std::string_view text) {
    json_.key(name).object([&] { json_.field("text", literal(text)); });
  }

  void writeDriver(std::string_view toolVersion) {
    json_.field("name", "Kildall").field("version", toolVersion).field("semanticVersion", toolVersion);
    json_.objects("rules", rules, [&](const Rule& rule) {
      json_.field("id", rule.id);
      message("shortDescription", rule.title);
      message("fullDescription", rule.description);
      message("help", rule.description);
    });
  }

  void writeInvocation() {
    json_.field("executionSuccessful", !result_.stoppedBy);
    std::vector<std::string> notes = result_.notes;
    for (const std::string& assumption : result_.assumptions) notes.push_back("assumed: " + assumption);
    if (result_.stoppedBy) notes.push_back("incomplete: " + *result_.stoppedBy);
    json_.objects("toolExecutionNotifications", notes, [&](const std::string& note) {
      json_.field("level", "note");
      message("message", note);
    });
  }

  void writeLocation(Place place) {
    json_.key("physicalLocation").object([&] {
      json_.key("artifactLocation").object([&] { json_.field("uri", uriOf(sources_.describe(place).file)); });
      json_.key("region").object(
          [&] { json_.field("startLine", std::max(place.line, 1U)).field("startColumn", std::max(place.column, 1U)); });
    });
  }

  void writeResult(std::size_t rule, std::string_view level, const std::string& text, Place place) {
    json_.field("ruleId", rules[rule].id).field("ruleIndex", rule).field("level", level);
    message("message", text);
    one("locations", [&] { writeLocation(place); });
  }

  void writeFlowStep(Place place, const std::string& text) {
    json_.object([&] {
      json_.key("location").object([&] {
        writeLocation(place);
        message("message", text);
      });
    });
  }

  void writeCallChain(const analysis::Check& check) {
    json_.key("locations").array([&] {
      for (const analysis::CallSite& call : check.callChain) writeFlowStep(call.place, "calls '" + call.callee + "'");
      writeFlowStep(check.place, check.message);
    });
  }

  void writeAlarm(const analysis::Check& check) {
    std::string text = check.message;
    for (const std::string& sentence : explanationOf(check)) text += "; " + sentence;
    writeResult(static_cast<std::size_t>(check.kind), check.status == analysis::Status::Violated ? "error" : "warning",
                text, check.place);
    if (check.isAccepted) one("suppressions", [&] { json_.field("kind", "inSource"); });
    if (!check.callChain.empty()) one("codeFlows", [&] { one("threadFlows", [&] { writeCallChain(check); }); });
  }

  const Sources& sources_;
  const analysis::Result& result_;
  JsonWriter json_{5};
};

} // namespace

std::string checksSarif(const ir::Program& program, const analysis::Result& result, std::string_view toolVersion) {
  return SarifWriter(program, result).write(toolVersion);
}

} // namespace kildall::report
