#include "ceiling.hpp"
#include "kildall/analysis/calls/engine.hpp"
#include "kildall/domain/builtin.hpp"
#include "verdicts.hpp"

namespace kildall::analysis {
namespace {

bool hasBoundsAlarm(const std::string& entry, const std::vector<const memory::MemoryDomain*>& domains) {
  const ir::Program program = load(R"(int main(void) {
    int n = any(), k = any();
    if (n < 1 || n > 1000 || k < 0 || k >= n) return 0;
    int *next = calloc(n, sizeof(int));
    if (!next) return 0;
    for (int i = 0; i < n; i++) next[i] = )" +
                                   entry + "; return next[next[k]]; }");
  ProgramFacts facts(program);
  Settings settings;
  settings.top = domain::makePolyhedra(settings.context);
  settings.entry = *program.main;
  settings.checks = only({ir::CheckKind::Bounds}).checks;
  settings.partitioning = {.peeling = 1};
  settings.memoryDomains = domains;
  Budget budget;
  return !runEngine(facts, settings, budget).findings.alarms.empty();
}

TEST(MemoryDomainOfTheManual, ProvesWhatContentsCannot) {
  const memory::Ceiling ceiling;
  EXPECT_TRUE(hasBoundsAlarm("i", {}));
  EXPECT_FALSE(hasBoundsAlarm("i", {&ceiling}));
  EXPECT_TRUE(hasBoundsAlarm("i + 1", {&ceiling}));
  EXPECT_TRUE(hasBoundsAlarm("n - i", {&ceiling}));
}

} // namespace
} // namespace kildall::analysis
