#include "kildall/analysis/results/verdicts.hpp"

#include "kildall/analysis/results/acceptance.hpp"
#include "kildall/analysis/results/alarms.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::analysis {

void Verdicts::addFirst(const Outcome& outcome) {
  isReached_ = outcome.isReached;
  memberAlarms_ = outcome.memberAlarms;
  unknownFunctions_ = outcome.unknownFunctions;
  std::size_t alarmCount = 0;
  outcome.findings.alarms.forEach([&](std::uint64_t key, const std::shared_ptr<const Alarm>& alarm) {
    ++alarmCount;
    forEachCheck(program_, alarm->function, *alarm->edge, kinds_, [&](const CheckSite& check) {
      if (Findings::keyOf(check.site(), check.kind) == key) open_[key] = {check, alarm};
    });
  });
  if (open_.size() != alarmCount)
    throw Error(ErrorKind::Internal, "an alarm belongs to no check, which is a fault in Kildall");
}

bool Verdicts::add(const Outcome& outcome, const std::string& technique) {
  techniques_.push_back(technique);
  for (const auto& [site, fault] : outcome.stops) stops_.insert_or_assign(site, fault);
  if (techniques_.size() == 1) {
    addFirst(outcome);
    return true;
  }
  for (std::size_t site = 0; site < isReached_.size(); ++site)
    isReached_[site] = isReached_[site] && outcome.isReached[site];
  const std::size_t before = open_.size();
  for (auto entry = open_.begin(); entry != open_.end();) {
    if (entry->second.failingInputs || outcome.findings.alarms.find(entry->first)) {
      ++entry;
    } else {
      settledBy_[entry->first] = static_cast<std::uint32_t>(techniques_.size() - 1);
      entry = open_.erase(entry);
    }
  }
  if (open_.size() == before) return false;
  // An analysis that settled something has the tighter values to show for the rest.
  for (auto& [key, open] : open_)
    if (const auto* alarm = outcome.findings.alarms.find(key)) open.alarm = *alarm;
  return true;
}

void Verdicts::settle(std::uint64_t key, const std::string& technique) {
  techniques_.push_back(technique);
  settledBy_[key] = static_cast<std::uint32_t>(techniques_.size() - 1);
  open_.erase(key);
}

bool Verdicts::refute(ir::CheckKind kind, Place place, const std::vector<Integer>& inputs) {
  bool isNews = false;
  for (auto& [key, open] : open_)
    if (open.check.kind == kind && open.check.place() == place && !open.failingInputs) {
      open.failingInputs = inputs;
      isNews = true;
    }
  return isNews;
}

std::set<ir::SiteId> Verdicts::openMemberChecks() const {
  std::set<ir::SiteId> sites = memberAlarms_;
  std::erase_if(sites, [&](ir::SiteId site) { return !open_.contains(Findings::keyOf(site, ir::CheckKind::Bounds)); });
  return sites;
}

CheckSet Verdicts::openKinds() const {
  CheckSet kinds = hasResults() ? CheckSet() : kinds_;
  for (const auto& [key, open] : open_)
    if (!open.failingInputs) kinds.set(static_cast<std::size_t>(open.check.kind));
  return kinds;
}

void Verdicts::explainAlarm(const CheckSite& check, Check& result) const {
  const auto found = open_.find(Findings::keyOf(check.site(), check.kind));
  if (found == open_.end()) return;
  const Open& open = found->second;
  result.details = explain(facts_.objects, check, *open.alarm);
  for (const auto& [edge, callee] : open.alarm->calls)
    result.callChain.push_back({edge->place, program_.functions[callee].name});
  result.inputs = open.failingInputs.value_or(std::vector<Integer>());
  result.precondition = open.precondition;
}

bool Verdicts::isAccepted(ir::CheckKind kind, Place place, std::vector<std::string>& notes) const {
  const Acceptance acceptance = acceptanceOn(program_.sources.line(place.file, place.line));
  if (!acceptance.unknownKind.empty()) {
    const std::string nearest(nearestName(acceptance.unknownKind, ir::checkKindNames));
    const std::string note = "the accept comment at " + program_.sources.describe(place).file + ":" +
                             std::to_string(place.line) + " names '" + acceptance.unknownKind +
                             "', which is no kind of check; " +
                             (nearest.empty() ? "put a colon before a reason" : "did you mean '" + nearest + "'?");
    if (std::find(notes.begin(), notes.end(), note) == notes.end()) notes.push_back(note);
  }
  return acceptance.kinds[static_cast<std::size_t>(kind)];
}

Blockage Verdicts::describe(const Fault& fault, std::vector<std::string>& notes) const {
  CheckSite found{fault.kind, fault.function, fault.edge, nullptr};
  forEachCheck(program_, fault.function, *fault.edge, CheckSet().set(), [&](const CheckSite& check) {
    if (check.site() == fault.site && check.kind == fault.kind) found = check;
  });
  return {fault.kind,
          found.place(),
          messageOf(program_, found, Status::Violated),
          0,
          kinds_[static_cast<std::size_t>(fault.kind)],
          isAccepted(fault.kind, found.place(), notes)};
}

void Verdicts::listChecks(const Reach* reach, bool describesPassed, Result& result) const {
  struct Row {
    std::pair<Place, ir::CheckKind> identity;
    Status status;
    std::uint32_t technique;
    CheckSite check;
  };
  std::deque<Row> all;
  for (ir::FunctionId function = 0; function < program_.functions.size(); ++function)
    for (const ir::Edge& edge : program_.functions[function].edges)
      forEachCheck(program_, function, edge, kinds_, [&](const CheckSite& check) {
        const std::uint64_t key = Findings::keyOf(check.site(), check.kind);
        const auto open = open_.find(key);
        if (open == open_.end() && check.isTrivial) return;
        const auto settled = settledBy_.find(key);
        const Status status = open != open_.end()     ? open->second.failingInputs ? Status::Violated : Status::Unknown
                              : !hasResults()         ? Status::Unknown
                              : isReached_[edge.site] ? Status::Proved
                                                      : Status::Unreachable;
        all.push_back({{check.place(), check.kind}, status, settled == settledBy_.end() ? 0 : settled->second, check});
      });
  std::vector<const Row*> rows;
  rows.reserve(all.size());
  for (const Row& row : all) rows.push_back(&row);
  std::stable_sort(rows.begin(), rows.end(), [](const Row* a, const Row* b) { return a->identity < b->identity; });
  const auto weightOf = [](const Row* row) {
    return row->status == Status::Unreachable ? -1 : static_cast<int>(row->status);
  };
  std::vector<Check>& checks = result.checks;
  checks.reserve(rows.size());
  for (std::size_t first = 0, next = 0; first < rows.size(); first = next) {
    const Row* worst = rows[first];
    std::uint32_t technique = 0;
    for (; next < rows.size() && rows[next]->identity == rows[first]->identity; ++next) {
      if (weightOf(rows[next]) > weightOf(worst)) worst = rows[next];
      technique = std::max(technique, rows[next]->technique);
    }
    Check& check = checks.emplace_back(Check{worst->check.kind, worst->status, worst->identity.first});
    if (describesPassed || check.status >= Status::Unknown)
      check.message = messageOf(program_, worst->check, check.status);
    if (check.status >= Status::Unknown) {
      check.isAccepted = isAccepted(check.kind, check.place, result.notes);
      explainAlarm(worst->check, check);
      continue;
    }
    check.provedBy = techniques_[technique];
    if (const auto fault = reach->faultBefore(*worst->check.edge); fault && check.status == Status::Unreachable) {
      check.isBehindFault = true;
      ++result.blockages[*fault].checksBehind;
    }
  }
}

void Verdicts::report(bool describesPassed, Result& result) const {
  if (!hasResults()) return listChecks(nullptr, describesPassed, result);
  std::map<ir::SiteId, Fault> stops = stops_;
  std::erase_if(stops, [&](const auto& stop) {
    return settledBy_.contains(Findings::keyOf(stop.second.site, stop.second.kind));
  });
  const Reach reach(facts_, isReached_, stops);
  for (const Fault& fault : reach.faults()) result.blockages.push_back(describe(fault, result.notes));
  listChecks(&reach, describesPassed, result);
  std::stable_sort(result.blockages.begin(), result.blockages.end(),
                   [](const Blockage& a, const Blockage& b) { return a.place < b.place; });
  result.deadCode = reach.deadCode();
  result.coverage = reach.coverage();
}

} // namespace kildall::analysis
