#include "kildall/api/request.hpp"

namespace kildall::api {

std::vector<Command> commands() {
  return {
      checkCommand(), analyzeCommand(), dataflowCommand(), pointsToCommand(),
      runCommand(),   cfgCommand(),     domainsCommand(),
  };
}

Response execute(std::string_view request, const Host& host) {
  const Json fields = Json::parse(request);
  const std::vector<Command> all = commands();
  std::vector<std::string_view> names;
  names.reserve(all.size());
  for (const Command& command : all) names.push_back(command.name);
  const Command& command = all[fields["command"].choice(names)];
  Request checked(fields, command, host);
  return command.run(checked);
}

Status statusOf(const Error& error) { return error.kind() == ErrorKind::Limit ? LimitReached : BadInput; }

std::string_view version() { return KILDALL_VERSION; }

} // namespace kildall::api
