#include "kildall/api/request.hpp"
#include "kildall/domain/registry.hpp"
#include "kildall/report/json.hpp"
#include "kildall/report/text.hpp"

namespace kildall::api {
namespace {

using Entry = domain::Registry::Entry;

struct MemoryEntry {
  std::string_view name;
  std::string_view expresses;
};

constexpr std::array<MemoryEntry, 5> memoryEntries = {{
    {"cells", "fields and elements as variables: q.used ≤ q.size"},
    {"strings", "where the first zero byte is: strlen(s) ≤ 63"},
    {"segments", "a prefix of an array: a[0..i) initialised"},
    {"shapes", "lists and trees of distinct live nodes: list(head) (auto only)"},
    {"cases", "what holds for one value of a status, a state or a stored condition (auto only)"},
}};

std::string usageOf(const Entry& entry) {
  if (entry.maxParts == 0) return entry.name;
  return entry.name + (entry.maxParts == 1 ? "(A" : "(A, B, …") + (entry.takesWidth ? "[, width])" : ")");
}

std::string domainsText(const std::vector<Entry>& entries, bool hasColor) {
  report::Text text(hasColor);
  for (const bool combinators : {false, true}) {
    std::vector<std::vector<std::string>> rows{{combinators ? "combinator" : "domain", "expresses", "cost"}};
    for (const Entry& entry : entries)
      if ((entry.maxParts > 0) == combinators) rows.push_back({usageOf(entry), entry.expresses, entry.cost});
    text.table(rows).line();
  }
  std::vector<std::vector<std::string>> rows{
      {"memory domain", "expresses, with its numbers in the domain above; --without switches it off"}};
  for (const MemoryEntry& entry : memoryEntries)
    rows.push_back({std::string(entry.name), std::string(entry.expresses)});
  text.table(rows).line();
  return text
      .line("Domains and combinators nest freely: --domain 'disj(reduced(octagon, parity))'. The default, auto, picks "
            "for you.")
      .take();
}

Response runDomains(Request& request) {
  const domain::Registry builtIn;
  const std::vector<Entry>& entries = (request.host.registry ? *request.host.registry : builtIn).entries();
  if (request.format == Format::Text) return {domainsText(entries, request.hasColor)};
  return {report::jsonDocument([&](JsonWriter& json) {
    json.objects("domains", entries, [&](const Entry& entry) {
      json.field("name", entry.name).field("expresses", entry.expresses).field("cost", entry.cost);
      json.field("minParts", entry.minParts).field("maxParts", entry.maxParts).field("takesWidth", entry.takesWidth);
    });
    json.objects("memoryDomains", memoryEntries,
                 [&](const MemoryEntry& entry) { json.field("name", entry.name).field("expresses", entry.expresses); });
  })};
}

} // namespace

Command domainsCommand() {
  return {"domains", "List the domains and combinators", {"text", "json"}, {}, runDomains, false};
}

} // namespace kildall::api
