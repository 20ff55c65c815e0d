// A value domain of one's own: the set of last decimal digits that a variable can have.
#include <kildall/kildall.hpp>

#include <bitset>
#include <iostream>

using namespace kildall::domain;

class LastDigit {
public:
  static LastDigit top() { return fromRange(Range::top()); }
  static LastDigit fromRange(const Range& range) {
    LastDigit result;
    for (unsigned digit = 0; digit < 10; ++digit) result.digits_[digit] = !range.meet(endingIn(digit)).isBottom();
    return result;
  }
  Range toRange() const {
    Range range = Range::bottom();
    for (unsigned digit = 0; digit < 10; ++digit)
      if (digits_[digit]) range = range.join(endingIn(digit));
    return range;
  }

  bool isBottom() const { return digits_.none(); }
  bool leq(const LastDigit& other) const { return (digits_ & ~other.digits_).none(); }
  LastDigit join(const LastDigit& other) const { return of(digits_ | other.digits_); }
  LastDigit meet(const LastDigit& other) const { return of(digits_ & other.digits_); }
  LastDigit widen(const LastDigit& next, const Thresholds& /*thresholds*/) const { return join(next); }
  LastDigit narrow(const LastDigit& next) const { return meet(next); }

  static LastDigit apply(Operator op, const LastDigit& left, const LastDigit& right) {
    LastDigit result;
    for (unsigned a = 0; a < 10; ++a)
      for (unsigned b = 0; b < 10; ++b)
        if (left.digits_[a] && right.digits_[b])
          result = result.join(fromRange(Range::apply(op, endingIn(a), endingIn(b))));
    return result;
  }
  /// Learning nothing about the operands is always sound.
  static std::pair<LastDigit, LastDigit> refine(Operator /*op*/, const LastDigit& /*result*/, const LastDigit& left,
                                                const LastDigit& right) {
    return {left, right};
  }
  static std::pair<LastDigit, LastDigit> compare(Relation relation, const LastDigit& left, const LastDigit& right) {
    if (relation == Relation::Equal) return {left.meet(right), left.meet(right)};
    return {left, right};
  }

private:
  static Range endingIn(unsigned digit) { return Congruence(10, digit).toRange(); }
  static LastDigit of(std::bitset<10> digits) {
    LastDigit result;
    result.digits_ = digits;
    return result;
  }

  std::bitset<10> digits_;
};

int main() {
  Registry registry;
  registry.add({"digit", "the last decimal digit", "constant for each variable",
                [](const Registry::Arguments& /*arguments*/) { return Domain::of(NonRelational<LastDigit>()); }});

  // A power of 2 ends in 2, 4, 6 or 8, so it is never a multiple of 10. No built-in domain can say so.
  const std::string program = "x := 2\n"
                              "while (?) x := x * 2\n"
                              "assert x != 1000\n"
                              "assert x > 1\n";
  const kildall::api::Host host{.readFile = [&](const std::string& /*path*/) { return program; },
                                .registry = &registry};
  for (const std::string domain : {"interval", "digit", "reduced(interval, digit)"}) {
    const std::string request = R"({"command": "check", "files": ["powers.while"], "domain": ")" + domain + R"("})";
    const bool isProved = kildall::api::execute(request, host).status == kildall::api::Done;
    std::cout << domain << (isProved ? " proves both assertions\n" : " leaves an alarm\n");
  }
}
