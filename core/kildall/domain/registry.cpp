#include "kildall/domain/registry.hpp"

#include "kildall/domain/builtin.hpp"
#include "kildall/support/error.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::domain {
namespace {

using Arguments = Registry::Arguments;
using Entry = Registry::Entry;

bool isDigit(char letter) { return letter >= '0' && letter <= '9'; }
bool isNameLetter(char letter) {
  return ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z') || letter == '_' || isDigit(letter);
}

class Parser {
public:
  Parser(std::string_view text, const std::vector<Entry>& entries, ContextPointer context)
      : text_(text), entries_(entries), context_(std::move(context)) {}

  Domain parseAll() {
    Domain top = parse();
    if (skipSpace(); at_ < text_.size()) fail(at_, "expected the end of the domain expression");
    return top;
  }

private:
  [[noreturn]] void fail(std::size_t at, const std::string& message) const {
    throw Error(ErrorKind::Usage, message, {"--domain", 1, static_cast<std::uint32_t>(at + 1), std::string(text_)});
  }

  void skipSpace() {
    while (at_ < text_.size() && (text_[at_] == ' ' || text_[at_] == '\t')) ++at_;
  }
  bool accept(char letter) {
    skipSpace();
    const bool isNext = at_ < text_.size() && text_[at_] == letter;
    at_ += isNext ? 1 : 0;
    return isNext;
  }
  std::string word() {
    const std::size_t start = at_;
    while (at_ < text_.size() && isNameLetter(text_[at_])) ++at_;
    return std::string(text_.substr(start, at_ - start));
  }

  const Entry& lookUp(const std::string& name, std::size_t start) const {
    if (name.empty()) fail(start, "expected the name of a domain");
    for (const Entry& entry : entries_)
      if (entry.name == name) return entry;
    if (name == "auto") fail(start, "'auto' is a strategy, not a domain, so it cannot be part of an expression");
    std::vector<std::string_view> names;
    for (const Entry& entry : entries_) names.push_back(entry.name);
    const std::string nearest(nearestName(name.substr(0, 64), names));
    fail(start, "there is no domain '" + name + "'; " +
                    (nearest.empty() ? "'kildall domains' lists them" : "the nearest is '" + nearest + "'"));
  }

  Domain parse() {
    skipSpace();
    const std::size_t start = at_;
    if (++names_ > Registry::maxNames)
      fail(start, "a domain expression may have at most " + std::to_string(Registry::maxNames) + " names");
    const Entry& entry = lookUp(word(), start);
    Arguments arguments{context_};
    if (accept('(')) {
      if (entry.maxParts == 0) fail(at_ - 1, "'" + entry.name + "' takes no arguments");
      parseArguments(entry, arguments);
    }
    if (arguments.parts.size() < entry.minParts || arguments.parts.size() > entry.maxParts)
      fail(start, "'" + entry.name + "' takes " + (entry.maxParts == 1 ? "one domain" : "two domains or more") +
                      " in parentheses");
    return entry.makeTop(arguments);
  }

  void parseArguments(const Entry& entry, Arguments& arguments) {
    do {
      skipSpace();
      if (const std::size_t start = at_; entry.takesWidth && at_ < text_.size() && isDigit(text_[at_])) {
        const auto width = Integer::parse(word().substr(0, 16));
        if (!width || *width < 1 || *width > Registry::maxWidth)
          fail(start, "the width must be from 1 to " + std::to_string(Registry::maxWidth));
        arguments.width = static_cast<unsigned>(width->toInt64());
        break;
      }
      arguments.parts.push_back(parse());
    } while (accept(','));
    if (!accept(')')) fail(at_, "expected ',' or ')'");
  }

  std::string_view text_;
  const std::vector<Entry>& entries_;
  ContextPointer context_;
  std::size_t at_ = 0;
  unsigned names_ = 0;
};

auto plain(Domain (*make)()) {
  return [make](const Arguments&) { return make(); };
}
auto plain(Domain (*make)(const ContextPointer&)) {
  return [make](const Arguments& given) { return make(given.context); };
}

} // namespace

Registry::Registry()
    : entries_{
          {"zero", "x = 0 or x ≠ 0", "constant for each variable", plain(makeZero)},
          {"sign", "x < 0, x = 0 or x > 0", "constant for each variable", plain(makeSign)},
          {"xsign", "signs, and x ≤ 0, x ≥ 0, x ≠ 0", "constant for each variable", plain(makeExtendedSign)},
          {"parity", "x is even or odd", "constant for each variable", plain(makeParity)},
          {"const", "x = c", "constant for each variable", plain(makeConstant)},
          {"interval", "a ≤ x ≤ b", "constant for each variable", plain(makeInterval)},
          {"congruence", "x ≡ a (mod b)", "constant for each variable", plain(makeCongruence)},
          {"bits", "each bit of x is 0, 1 or unknown", "constant for each variable", plain(makeKnownBits)},
          {"eq", "x = y", "linear in the variables", plain(makeEqualities)},
          {"avail", "x = y op z", "linear in the facts", plain(makeAvailable)},
          {"zone", "x - y ≤ c, and bounds", "quadratic in the largest block", plain(makeZone)},
          {"octagon", "±x ± y ≤ c, and bounds", "quadratic in the largest block", plain(makeOctagon)},
          {"affine", "a·x + b·y + … = c", "cubic in the largest block", plain(makeAffine)},
          {"polyhedra", "a·x + b·y + … ≤ c", "exponential in the largest block, up to a limit", plain(makePolyhedra)},
          {"inequalities", "a·x + b·y + … ≤ c for up to four variables, and ranges",
           "constant for each variable changed", plain(makeInequalities)},
          {"uf", "x = F(G(y), z), for functions of which nothing is known", "quadratic in the terms",
           plain(makeUninterpreted)},
          {"product", "the facts of each part, with no exchange", "the sum of its parts",
           [](const Arguments& given) { return makeProduct(given.parts); }, 2, maxNames},
          {"reduced", "the facts of each part, tightened by the others'", "a few times the sum of its parts",
           [](const Arguments& given) { return makeReduced(given.parts, given.context); }, 2, maxNames},
          {"logical", "facts that mix the parts, such as w = G(v + 2)", "its parts, on pairs of subterms at each join",
           [](const Arguments& given) { return makeLogical(given.parts, given.context); }, 2, maxNames},
          {"disj", "one of several values of a domain, joined at loop heads", "the width times its part",
           [](const Arguments& given) { return makeDisjunction(given.parts[0], given.width); }, 1, 1, true},
          {"rel", "one of several values of a product: disj(product(…))", "the width times the sum of its parts",
           [](const Arguments& given) { return makeDisjunction(makeProduct(given.parts), given.width); }, 2, maxNames,
           true},
      } {}

void Registry::add(Entry entry) {
  const std::string& name = entry.name;
  if (name.empty() || isDigit(name[0]) || !std::all_of(name.begin(), name.end(), isNameLetter))
    throw Error(ErrorKind::Usage, "a domain's name must be an identifier, which '" + name + "' is not");
  if (name == "auto" ||
      std::any_of(entries_.begin(), entries_.end(), [&](const Entry& other) { return other.name == name; }))
    throw Error(ErrorKind::Usage, "there is already a domain called '" + name + "'");
  entries_.push_back(std::move(entry));
}

Domain Registry::make(std::string_view expression, ContextPointer context) const {
  return Parser(expression, entries_, std::move(context)).parseAll();
}

} // namespace kildall::domain
