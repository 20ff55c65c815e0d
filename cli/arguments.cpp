#include "arguments.hpp"

#include "kildall/api/command.hpp"
#include "kildall/support/json.hpp"
#include "kildall/support/strings.hpp"

#define CLI11_HAS_FILESYSTEM 0
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

namespace kildall::cli {
namespace {

using Type = api::Option::Type;

constexpr std::array<std::string_view, 3> colorChoices = {"auto", "always", "never"};
constexpr const char* footer = R"(Examples:
  kildall check src/*.c -I include
  kildall analyze loop.while --domain 'reduced(interval,parity)'
  kildall dataflow live program.c

'kildall COMMAND --help' lists a command's flags.
Exit status: 0 done, 1 alarms, 2 bad input or usage, 3 a limit was reached.)";

[[noreturn]] void refuse(const std::string& message) { throw Error(ErrorKind::Usage, message); }

std::string suggestion(std::string_view word, std::span<const std::string_view> names) {
  const std::string nearest(nearestName(word, names));
  return nearest.empty() ? "" : "; did you mean '" + nearest + "'?";
}

/// A command's options, and those that the command line itself acts on.
api::Options optionsOf(const api::Command& command) {
  api::Options options = command.options;
  options.push_back({"format", "--format", Type::Text, "NAME", "The form of the output", command.formats});
  options.push_back({"color", "--color", Type::Text, "WHEN", "Colour in text output", colorChoices});
  if (command.readsFiles) {
    options.push_back({"timeout", "--timeout", Type::Text, "SECONDS", "Stop after this long, with exit status 3"});
    options.push_back({"files", "files", Type::Repeated, "FILE", "The program; - is standard input"});
  }
  return options;
}

void declare(CLI::App& app, const api::Option& option) {
  std::string help(option.help);
  if (!option.choices.empty()) help += ": " + joined(option.choices);
  const std::string flag(option.flag);
  if (option.type == Type::Flag) {
    app.add_flag(flag)->description(help);
    return;
  }
  CLI::Option* declared = app.add_option(flag)->description(help)->type_name(std::string(option.valueName));
  declared->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (option.type == Type::List) declared->delimiter(',');
  if (!flag.starts_with('-')) declared->required();
  if (option.field == "files") declared->expected(1, -1)->allow_extra_args();
}

void validate(const api::Option& option, const std::string& value) {
  const std::string prefix = std::string(option.flag) + ": expected ";
  if (!option.choices.empty() && std::find(option.choices.begin(), option.choices.end(), value) == option.choices.end())
    refuse(prefix + "one of " + joined(option.choices) + ", not '" + value + "'");
  if (option.type == Type::Number && (!Integer::parse(value) || value.starts_with('-')))
    refuse(prefix + "a whole number, not '" + value + "'");
}

double seconds(const std::string& text) {
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (*end != '\0' || !(value > 0)) refuse("--timeout: expected a positive number of seconds, not '" + text + "'");
  return value;
}

void writeOption(JsonWriter& json, const api::Option& option, const std::vector<std::string>& values) {
  json.key(option.field);
  switch (option.type) {
  case Type::Flag: json.value(values.back() != "false"); break;
  case Type::Text: json.value(values.back()); break;
  case Type::Number: json.value(*Integer::parse(values.back())); break;
  case Type::List:
  case Type::Repeated: json.value(values); break;
  }
}

Invocation invocationOf(const api::Command& command, const CLI::App& parsed, bool outputHasColor) {
  const api::Options options = optionsOf(command);
  for (const std::string& extra : parsed.remaining()) {
    if (extra == "--") continue;
    std::vector<std::string_view> flags;
    for (const api::Option& option : options) flags.push_back(option.flag);
    refuse("'" + std::string(command.name) + "' does not take '" + extra + "'" +
           suggestion(extra.substr(0, extra.find('=')), flags));
  }
  Invocation invocation;
  JsonWriter json;
  json.object([&] {
    json.field("command", command.name);
    for (const api::Option& option : options) {
      const std::vector<std::string>& values = parsed.get_option(std::string(option.flag))->results();
      if (values.empty()) continue;
      for (const std::string& value : values) validate(option, value);
      if (option.field == "format") invocation.wantsJson = values.back() == "json";
      if (option.field == "timeout")
        invocation.timeout = seconds(values.back());
      else if (option.field == "color")
        invocation.color = values.back();
      else
        writeOption(json, option, values);
    }
    json.field("color", invocation.color == "auto" ? outputHasColor : invocation.color == "always");
  });
  invocation.request = json.take();
  return invocation;
}

} // namespace

Invocation parseArguments(const std::vector<std::string>& arguments, bool outputHasColor) {
  const std::vector<api::Command> commands = api::commands();
  CLI::App app("Kildall: a sound static analyser for C and While.", "kildall");
  app.get_formatter()->column_width(28);
  app.allow_extras()->require_subcommand(0, 1);
  std::vector<std::string_view> names;
  for (const api::Command& command : commands) {
    names.push_back(command.name);
    CLI::App* subcommand = app.add_subcommand(std::string(command.name), std::string(command.summary));
    // Start-up time counts, so only a command that is named gets its flags.
    if (std::find(arguments.begin(), arguments.end(), command.name) != arguments.end())
      for (const api::Option& option : optionsOf(command)) declare(*subcommand, option);
  }
  app.set_version_flag("--version", "kildall " + std::string(api::version()))
      ->description("Print the version and exit");
  app.footer(footer);
  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    return {app.help()};
  } catch (const CLI::CallForVersion& version) {
    return {std::string(version.what()) + "\n"};
  } catch (const CLI::ParseError& error) {
    refuse(std::string(error.what()) + "; see --help");
  }
  if (const auto extras = app.remaining(); !extras.empty() && extras.front() != "--")
    refuse("expected a command (" + joined(names) + "), not '" + extras.front() + "'" +
           suggestion(extras.front(), names));
  for (const api::Command& command : commands)
    if (const CLI::App* subcommand = app.get_subcommand(std::string(command.name)); subcommand->parsed())
      return invocationOf(command, *subcommand, outputHasColor);
  refuse("expected a command (" + joined(names) + "); see --help");
}

} // namespace kildall::cli
