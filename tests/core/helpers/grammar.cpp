#include "helpers/grammar.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <optional>
#include <sstream>

namespace kildall::testing {
namespace {

/// A symbol that is open this often takes its first rule, which must lead out.
constexpr unsigned maxNesting = 2;

struct Rule {
  std::string symbol;
  unsigned weight = 1;
  std::optional<Purpose> purpose;
  std::vector<std::string> patterns;
};

struct Subject {
  std::vector<std::string> needs;
  std::array<unsigned, 2> weights = {2, 2}; ///< by Purpose
  std::vector<Rule> rules;
};

/// As in "step 4 analysed:".
Rule parseHeading(const std::string& line) {
  std::istringstream words(line.substr(0, line.find(':')));
  Rule rule;
  words >> rule.symbol;
  for (std::string word; words >> word;) {
    if (word == "analysed" || word == "compiled")
      rule.purpose = word == "analysed" ? Purpose::Analysed : Purpose::Compiled;
    else
      rule.weight = static_cast<unsigned>(std::stoul(word));
  }
  return rule;
}

void setWeight(Subject& subject, const Rule& heading) {
  for (const Purpose purpose : {Purpose::Analysed, Purpose::Compiled})
    if (heading.purpose.value_or(purpose) == purpose)
      subject.weights[static_cast<std::size_t>(purpose)] = heading.weight;
}

Subject parseSubject(const std::filesystem::path& path) {
  Subject subject;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.empty() || line.starts_with("//")) continue;
    if (line.starts_with("needs "))
      subject.needs.push_back(line.substr(line.find(' ') + 1));
    else if (line.starts_with("drawn "))
      setWeight(subject, parseHeading(line));
    else if (line.starts_with("    "))
      subject.rules.back().patterns.back() += "\n" + line.substr(4);
    else if (line.starts_with("  "))
      subject.rules.back().patterns.push_back(line.substr(2));
    else
      subject.rules.push_back(parseHeading(line));
  }
  return subject;
}

/// The name after the `$` or `@` at `sigil`.
std::string_view nameAfter(std::string_view pattern, std::size_t sigil) {
  std::size_t end = sigil + 1;
  while (end < pattern.size() && std::isalpha(pattern[end]) != 0) ++end;
  return pattern.substr(sigil + 1, end - sigil - 1);
}

std::vector<std::string_view> holesOf(std::string_view pattern) {
  std::vector<std::string_view> holes;
  for (std::size_t at = pattern.find('$'); at != std::string_view::npos; at = pattern.find('$', at + 1))
    holes.push_back(nameAfter(pattern, at));
  return holes;
}

/// A misspelt hole would silently keep its pattern out of every program.
void checkHoles(const std::map<std::string, Subject>& subjects) {
  std::set<std::string_view> known = {"new", "name", "callee", "anyCallee"};
  for (const auto& [name, subject] : subjects)
    for (const Rule& rule : subject.rules) known.insert(rule.symbol);
  for (const auto& [name, subject] : subjects)
    for (const Rule& rule : subject.rules)
      for (const std::string& pattern : rule.patterns)
        for (const std::string_view hole : holesOf(pattern))
          if (!known.contains(hole)) throw std::logic_error(name + " has no rule for $" + std::string(hole));
}

const std::map<std::string, Subject>& allSubjects() {
  static const std::map<std::string, Subject> subjects = [] {
    std::map<std::string, Subject> found;
    for (const auto& file : std::filesystem::directory_iterator(KILDALL_SUBJECTS))
      found[file.path().stem().string()] = parseSubject(file.path());
    checkHoles(found);
    return found;
  }();
  return subjects;
}

} // namespace

std::vector<std::string> Grammar::subjectNames() {
  std::vector<std::string> names;
  for (const auto& [name, subject] : allSubjects()) names.push_back(name);
  return names;
}

std::string Grammar::drawSubject(Dice& dice, Purpose purpose) {
  std::vector<std::string_view> lots;
  for (const auto& [name, subject] : allSubjects())
    lots.insert(lots.end(), subject.weights[static_cast<std::size_t>(purpose)], name);
  return std::string(lots[dice.below(lots.size())]);
}

void Grammar::include(const std::string& name) {
  if (!allSubjects().contains(name)) throw std::invalid_argument("there is no subject '" + name + "'");
  if (!subjects_.insert(name).second) return;
  const Subject& subject = allSubjects().at(name);
  for (const std::string& needed : subject.needs) include(needed);
  constexpr std::array<unsigned, 6> boosts = {1, 2, 2, 2, 4, 12};
  constexpr unsigned shares = 120;
  for (const Rule& rule : subject.rules) {
    if (rule.purpose.value_or(purpose_) != purpose_) continue;
    std::vector<Choice>& choices = symbols_[rule.symbol].choices;
    const bool isFirst = choices.empty();
    const auto weight = static_cast<unsigned>(rule.weight * shares / rule.patterns.size());
    for (const std::string& pattern : rule.patterns)
      choices.push_back({pattern, weight * boosts[dice_.below(boosts.size())], isFirst});
  }
}

bool Grammar::canExpand(std::string_view pattern) const {
  const std::vector<std::string_view> holes = holesOf(pattern);
  return std::all_of(holes.begin(), holes.end(), [&](std::string_view hole) { return hole == "new" || has(hole); });
}

std::string Grammar::expandOne(std::string_view name) {
  if (name == "new") return "v" + std::to_string(namesMade_++);
  if (fixed_.contains(name)) return fixed_[name];
  auto& [key, symbol] = *symbols_.find(name);
  const auto weightOf = [&, isDeep = symbol.nesting >= maxNesting](const Choice& choice) {
    return isDeep && !choice.isOfFirstRule ? 0 : choice.weight;
  };
  unsigned total = 0;
  for (const Choice& choice : symbol.choices) total += weightOf(choice);
  std::size_t chosen = 0;
  do {
    chosen = 0;
    for (unsigned lot = dice_.below(total); lot >= weightOf(symbol.choices[chosen]); ++chosen)
      lot -= weightOf(symbol.choices[chosen]);
  } while (!canExpand(symbol.choices[chosen].pattern));
  ++symbol.nesting;
  std::string text = expand(symbol.choices[chosen].pattern);
  --symbol.nesting;
  if (std::isupper(name.front()) != 0) fixed_[key] = text;
  return text;
}

std::string Grammar::expandAll(std::string_view name) {
  std::string text;
  if (const auto symbol = symbols_.find(name); symbol != symbols_.end())
    for (const Choice& choice : symbol->second.choices) text += expand(choice.pattern) + "\n";
  return text;
}

std::string Grammar::expand(std::string_view pattern) {
  std::string text;
  std::map<std::string_view, std::string> numbered;
  for (std::size_t at = 0; at < pattern.size();) {
    if (pattern[at] != '$' && pattern[at] != '@') {
      text += pattern[at++];
      continue;
    }
    const std::string_view name = nameAfter(pattern, at);
    std::size_t end = at + 1 + name.size();
    if (pattern[at] == '@') {
      text += expandAll(name);
    } else if (end < pattern.size() && std::isdigit(pattern[end]) != 0) {
      const auto [entry, isNew] = numbered.try_emplace(pattern.substr(at, ++end - at));
      if (isNew) entry->second = expandOne(name);
      text += entry->second;
    } else {
      text += expandOne(name);
    }
    at = end;
  }
  return text;
}

} // namespace kildall::testing
