#include "helpers/concrete_terms.hpp"
#include "helpers/random_c.hpp"
#include "helpers/random_program.hpp"
#include "kildall/frontend/frontend.hpp"
#include "kildall/interpreter/interpreter.hpp"
#include "kildall/pointer/names.hpp"
#include "kildall/support/strings.hpp"

#include <gtest/gtest.h>

#include <map>
#include <set>

namespace kildall::pointer {
namespace {

using frontend::Language;
using interpreter::Target;

Result resultOf(const ir::Program& program, const Options& options) {
  Budget budget(3'000'000);
  return analyse(program, options, budget);
}

/// The answers of ideal, flow, andersen and steensgaard in turn; of the last three for C.
std::string answers(const std::string& source, Language language = Language::While, Options options = {}) {
  const ir::Program program = frontend::loadText(source, language);
  std::vector<std::string> all;
  for (const Algorithm algorithm : {Algorithm::Ideal, Algorithm::Flow, Algorithm::Andersen, Algorithm::Steensgaard}) {
    if (algorithm == Algorithm::Ideal && language == Language::C) continue;
    options.algorithm = algorithm;
    std::vector<std::string_view> words;
    for (const Query& query : resultOf(program, options).queries)
      words.push_back(answerNames[static_cast<std::size_t>(query.answer)]);
    all.push_back(joined(words, " "));
  }
  return joined(all, " | ");
}

std::string answersInC(const std::string& body, const std::string& before = "") {
  return answers("#include <stdlib.h>\n#include <string.h>\n#define Q __kildall_alias\nint a, b, c;\n" + before +
                     "int main(int n) { " + body + " }",
                 Language::C);
}

std::string setsAndCalls(const std::string& source, Algorithm algorithm) {
  const ir::Program program = frontend::loadText(source, Language::C);
  const Result result = resultOf(program, {algorithm});
  const LocationNames names(program);
  std::string text;
  for (const PointsTo& set : result.sets) {
    text += names.holder(set.pointer) + ":";
    for (const Location& target : result.targetSets[set.targets]) text += " " + names.target(target);
    text += "; ";
  }
  for (const CallEdge& call : result.calls)
    text += program.functions[call.caller].name + ">" + program.functions[call.callee].name + " ";
  return text;
}

TEST(Pointers, EachRungOfTheLadderIsStrictlyWeaker) {
  EXPECT_EQ(answers("if (?) { u := &a; v := &b } else { u := &b; v := &a } alias(u, v)"), "no | may | may | may");
  EXPECT_EQ(answers("u := &a; v := u; u := &b; alias(u, v); alias(v, &a)"), "no must | no must | may may | may may");
  EXPECT_EQ(answers("u := &a; v := &b; w := u; w := v; alias(u, v)"), "no | no | no | may");
}

TEST(Pointers, AStoreThroughAPointerThatMayBeUnsetKeepsTheOldTargets) {
  const ir::Program program =
      frontend::loadText("o := new; *o := &a; if (?) u := o; *u := &b; alias(*o, &a); alias(*o, &b)", Language::While);
  const Result result = resultOf(program, {Algorithm::Flow});
  EXPECT_EQ(result.queries.at(0).answer, Answer::May);
  EXPECT_EQ(result.queries.at(1).answer, Answer::May);
}

TEST(Pointers, CopyingANumberUnifiesNothing) {
  EXPECT_EQ(answers("z := 0; u := z; v := z; u := &a; v := &b; alias(u, v)"), "no | no | no | no");
}

TEST(Pointers, FieldsCanBeSwitchedOff) {
  const std::string source = "o := new; o->l := &a; o->r := &b; alias(o->l, o->r)";
  EXPECT_EQ(answers(source), "no | no | no | no");
  EXPECT_EQ(answers(source, Language::While, {.separatesFields = false}), "no | no | may | may");
}

TEST(Pointers, MopKeepsPathsApart) {
  const std::string source = "if (?) { u := &a; v := &b } else { u := &b; v := &a } alias(u, v)";
  EXPECT_EQ(answers(source, Language::While, {.solver = {solver::Kind::Mop}}), "no | no | may | may");
}

TEST(Pointers, NoTargetIsLostInIntegersBytesOrUnions) {
  EXPECT_EQ(answersInC("long k = (long)&a + 1; Q((int *)(k - 1), &a);"), "must | may | may");
  EXPECT_EQ(
      answersInC(
          "int *p = &a; struct { char x[8]; } s; int *q; memcpy(&s, &p, 8); memcpy(&q, &s, 8); Q(q, &a); Q(q, &b);"),
      "must no | may no | may no");
  EXPECT_EQ(answersInC("int *p = &a, *q; for (int i = 0; i < 8; i++) ((char *)&q)[i] = ((char *)&p)[i]; Q(q, &a);"),
            "may | may | may");
  EXPECT_EQ(answersInC("union { int *p; struct { char *q; } s; } u; u.p = &a; Q(u.s.q, &a);"), "must | may | may");
}

TEST(Pointers, IndexingKeepsFieldsApartInAndersen) {
  EXPECT_EQ(answersInC("static struct { int *t[4], *f; } s; s.t[n & 3] = &a; s.f = &b; Q(s.t[1], &a); Q(s.f, &a);"),
            "may no | may no | may may");
  EXPECT_EQ(answersInC("struct P { int *x, *y; } *p = calloc(4, sizeof *p); p[n & 3].x = &a; p[1].y = &b; Q(p->x, &a); "
                       "Q(p[n & 3].y, &a);"),
            "may no | may no | may may");
}

TEST(Pointers, UnknownCodeMayReturnWhatEscaped) {
  EXPECT_EQ(answersInC("int x, y; keep(&x); int *p = fetch(); Q(p, &x); Q(p, &y); Q(p, fetch());",
                       "void keep(int *); int *fetch(void);\n"),
            "may no may | may no may | may no may");
}

TEST(Pointers, AQueryBeyondAnInvalidAccessGetsAndersensAnswer) {
  EXPECT_EQ(answersInC("int **p = malloc(4); *p = &a; Q(*p, &a); Q(*p, &b);"), "may no | may no | may no");
  EXPECT_EQ(answersInC("if (n > 0 && n < 0) Q(&a, &a);"), "no | may | may");
}

TEST(Pointers, FindTheCallGraphThroughFunctionPointers) {
  const std::string source =
      "int a; int *one(int *p) { return p; } int *two(int *p) { return 0; }\n"
      "struct { int *(*f)(int *), *(*g)(int *); } table = {one, two};\nint main() { int *r = table.f(&a); return *r; }";
  for (const Algorithm algorithm : {Algorithm::Flow, Algorithm::Andersen, Algorithm::Steensgaard, Algorithm::Ideal})
    EXPECT_EQ(setsAndCalls(source, algorithm), "table.f: one(); table.g: two(); one::p: a; r: a; main>one ");
}

TEST(Pointers, ALibrarysExportedFunctionsAreEntries) {
  EXPECT_EQ(
      setsAndCalls("static int *kept, own; static void hidden(int *h) {} void put(int *p) { kept = p; hidden(&own); }",
                   Algorithm::Andersen),
      "kept: (unknown); hidden::h: own; put::p: (unknown); put>hidden ");
}

/// What an analysis or a set of runs allows, in a form that all share.
struct Facts {
  std::set<std::array<std::uint32_t, 4>> pointsTo; ///< the kinds and numbers of a holder and a target
  bool hasUnknownTarget = false;
  std::set<ir::SiteId> mayBeSame;
  std::set<ir::SiteId> mayDiffer;
  std::set<std::pair<ir::SiteId, ir::FunctionId>> calls;

  void add(const ir::Program& program, const Location& holder, const Location& target) {
    hasUnknownTarget = hasUnknownTarget || target.kind == Location::Kind::Unknown;
    if (holder.kind > Location::Kind::Heap || target.kind > Location::Kind::Heap) return;
    if (holder.kind == Location::Kind::Variable) {
      const ir::Variable& variable = program.variables[holder.id];
      if (variable.isTemporary || (variable.type && variable.type != program.pointerType)) return;
    }
    pointsTo.insert(
        {static_cast<std::uint32_t>(holder.kind), holder.id, static_cast<std::uint32_t>(target.kind), target.id});
  }
};

Facts factsOf(const ir::Program& program, const Options& options) {
  const Result result = resultOf(program, options);
  Facts facts;
  for (const PointsTo& set : result.sets)
    for (const Location& target : result.targetSets[set.targets]) facts.add(program, set.pointer, target);
  for (const Query& query : result.queries) {
    if (query.answer != Answer::No) facts.mayBeSame.insert(query.edge->site);
    if (query.answer != Answer::Must) facts.mayDiffer.insert(query.edge->site);
  }
  for (const CallEdge& call : result.calls) facts.calls.emplace(call.edge->site, call.callee);
  return facts;
}

Facts concreteFacts(const ir::Program& program, unsigned seed) {
  Facts facts;
  const auto locationOf = [](const Target& target) {
    return Location{target.kind <= Target::Kind::Heap ? static_cast<Location::Kind>(target.kind)
                                                      : Location::Kind::Unknown,
                    target.id};
  };
  interpreter::Options options;
  options.observer = [&](interpreter::View& view) {
    view.forEachPointer([&](const Target& holder, const Target& target) {
      facts.add(program, locationOf(holder), locationOf(target));
    });
  };
  options.onAliasQuery = [&](const ir::Edge& edge, bool areSame) {
    (areSame ? facts.mayBeSame : facts.mayDiffer).insert(edge.site);
  };
  options.onCall = [&](ir::FunctionId, const ir::Edge& edge, ir::FunctionId callee) {
    facts.calls.emplace(edge.site, callee);
  };
  interpreter::Interpreter machine(program);
  for (unsigned round = 0; round < 6; ++round) {
    options.input = testing::randomInputs(seed * 8 + round);
    Budget budget(200);
    machine.run(options, budget);
  }
  return facts;
}

template <typename Set>
bool isSubset(const Set& small, const Set& large) {
  return std::includes(large.begin(), large.end(), small.begin(), small.end());
}

/// Which part of `precise` is missing from `coarse`, if any.
std::string excess(const Facts& precise, const Facts& coarse, bool comparesAnswers = true) {
  if (!isSubset(precise.pointsTo, coarse.pointsTo)) return "sets";
  if (!isSubset(precise.calls, coarse.calls)) return "calls";
  return !comparesAnswers || isSubset(precise.mayBeSame, coarse.mayBeSame) ? "" : "answers";
}

TEST(Pointers, ConcreteIdealFlowAndersenAndSteensgaardFormALadder) {
  std::array<unsigned, 3> strictGaps{};
  for (const unsigned seed : testing::seeds(120)) {
    const std::string source = testing::randomWhile(seed, {.statements = 10,
                                                           .variables = 3,
                                                           .gotos = seed % 3 == 0,
                                                           .asserts = false,
                                                           .finiteState = true,
                                                           .pointers = true,
                                                           .calls = seed % 4 == 1});
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + source);
    const ir::Program program = frontend::loadText(source, Language::While);
    const Facts concrete = concreteFacts(program, seed);
    std::vector<Facts> ladder;
    try {
      for (const Algorithm algorithm : {Algorithm::Ideal, Algorithm::Flow, Algorithm::Andersen, Algorithm::Steensgaard})
        ladder.push_back(factsOf(program, {algorithm}));
    } catch (const BudgetExhausted&) {
      continue;
    }
    ASSERT_EQ(excess(concrete, ladder[0]), "");
    for (std::size_t i = 0; i < 3; ++i) {
      ASSERT_EQ(excess(ladder[i], ladder[i + 1]), "") << "rung " << i;
      ASSERT_TRUE(isSubset(concrete.mayDiffer, ladder[i].mayDiffer)) << "a false must on rung " << i;
      strictGaps[i] += excess(ladder[i + 1], ladder[i]).empty() ? 0 : 1;
    }
    ASSERT_EQ(excess(ladder[2], factsOf(program, {Algorithm::Andersen, false})), "");
  }
  for (const unsigned gaps : strictGaps) EXPECT_GT(gaps, 0U);
}

TEST(Pointers, TheLadderHoldsOnCAndOnEndlessHeaps) {
  for (const unsigned seed : testing::seeds(120)) {
    const bool isC = seed % 3 != 0;
    const std::string source = isC ? testing::randomCText(seed)
                                   : testing::randomWhile(seed, {.pointers = true, .arrays = true, .calls = true});
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + source);
    const ir::Program program = frontend::loadText(source, isC ? Language::C : Language::While);
    const Facts concrete = concreteFacts(program, seed);
    const Facts andersen = factsOf(program, {Algorithm::Andersen});
    ASSERT_EQ(excess(concrete, andersen), "");
    ASSERT_EQ(excess(andersen, factsOf(program, {Algorithm::Steensgaard})), "");
    try {
      const Facts flow = factsOf(program, {Algorithm::Flow});
      ASSERT_EQ(excess(concrete, flow), "");
      ASSERT_TRUE(isSubset(concrete.mayDiffer, flow.mayDiffer));
      // Flow lets a wild pointer be anything that was ever made an integer, where Andersen follows the integers.
      ASSERT_EQ(flow.hasUnknownTarget ? "" : excess(flow, andersen, false), "");
    } catch (const BudgetExhausted&) {
      continue;
    } catch (const Error& error) {
      FAIL() << error.what();
    }
  }
}

/// The answers of andersen and steensgaard alone.
std::string insensitiveAnswers(const std::string& body) {
  const std::string all = answersInC(body, "#include <stdio.h>\nvoid put(unsigned); unsigned get(void);\n");
  return all.substr(all.find('|') + 2);
}

TEST(Pointers, StringLiteralsMayShareStorage) {
  EXPECT_EQ(insensitiveAnswers("Q(\"ab\", \"ab\"); Q(\"ab\" + 1, \"b\"); Q(\"ab\", &a);"), "may may no | may may no");
}

TEST(Pointers, AnAddressComesBackFromTextAndFromNumbers) {
  const std::string start = "char s[32], t[32]; void *p = 0; ";
  for (const std::string trip :
       {"sprintf(s, \"%p\", &a); sscanf(s, \"%p\", &p);",
        "snprintf(s, 32, \"%*s%lx\", 1, \"\", (long)&a); p = (void *)strtoul(s, 0, 16);",
        "printf(\"%p\", &a); p = (void *)atol(fgets(s, 32, stdin));",
        "sprintf(s, \"%lu\", &a); strcpy(t, s); long x = n = 0; while (t[n]) x = x*10 + t[n++] - 48; p = (void *)x;",
        "int (*print)(const char *, ...) = printf; print(\"%p\", &a); scanf(\"%p\", &p);",
        "put((long)&a); put((long)&a >> 32); long x = get(); p = (void *)(x | (long)get() << 32);",
        "void *q = &a; for (n = 0; n < 8; n++) { putchar(((char *)&q)[n]); ((char *)&p)[n] = getchar(); }"})
    EXPECT_EQ(insensitiveAnswers(start + trip + " Q(p, &a); Q(p, &b);"), "may no | may no") << trip;
  EXPECT_EQ(insensitiveAnswers(start + "printf(\"%s\", s); scanf(\"%p\", &p); Q(p, s);"), "no | no");
}

} // namespace
} // namespace kildall::pointer
