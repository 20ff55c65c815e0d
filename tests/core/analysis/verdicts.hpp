#pragma once

#include "kildall/analysis/analysis.hpp"
#include "kildall/frontend/frontend.hpp"

#include <gtest/gtest.h>

namespace kildall::analysis {

inline const std::string cPrelude =
    "#include <assert.h>\n#include <errno.h>\n#include <stdio.h>\n#include <limits.h>\n#include <math.h>\n#include "
    "<stdint.h>\n#include <stdlib.h>\n#include <string.h>\n"
    "int any(void); unsigned anyUnsigned(void); double anyDouble(void);\n#line 1\n";

/// C, unless the source has a `:=`.
inline ir::Program load(const std::string& source) {
  const bool isWhile = source.find(":=") != std::string::npos;
  return frontend::loadText(isWhile ? source : cPrelude + source,
                            isWhile ? frontend::Language::While : frontend::Language::C);
}

inline Result analyseText(const std::string& source, const Options& options = {}) {
  Budget budget;
  return analyse(load(source), options, budget);
}

inline Options only(std::initializer_list<ir::CheckKind> kinds, std::string domain = "auto") {
  Options options;
  options.domain = std::move(domain);
  options.checks.reset();
  for (const ir::CheckKind kind : kinds) options.checks.set(static_cast<std::size_t>(kind));
  return options;
}
inline Options assertionsWith(std::string domain = "auto") { return only({ir::CheckKind::Assert}, std::move(domain)); }

/// The program carries its verdicts in comments. `// alarm KIND...` wants those checks of the line unknown or violated,
/// `// violated KIND` wants a counterexample too, and `// unreachable` wants no run to get there. Every other check
/// must be proved, and an assertion must be reached.
inline void expectVerdicts(const std::string& source, const Options& options = {}) {
  const Result result = analyseText(source, options);
  ASSERT_FALSE(result.checks.empty());
  Sources lines;
  lines.add("", source);
  const auto lineCount = static_cast<std::uint32_t>(std::count(source.begin(), source.end(), '\n') + 1);
  for (std::uint32_t number = 1; number <= lineCount; ++number) {
    const std::string line(lines.line(0, number));
    const std::string comment = line.find("//") == std::string::npos ? "" : line.substr(line.find("//"));
    const auto says = [&](std::string_view word) { return comment.find(word) != std::string::npos; };
    for (std::size_t kind = 0; kind < ir::checkKindNames.size(); ++kind) {
      std::optional<Status> worst;
      for (const Check& check : result.checks)
        if (check.place.line == number && static_cast<std::size_t>(check.kind) == kind)
          worst = std::max(worst.value_or(check.status), check.status);
      const std::string found = worst ? std::string(statusNames[static_cast<std::size_t>(*worst)]) : "absent";
      SCOPED_TRACE(std::string(ir::checkKindNames[kind]) + " is " + found + " with " + options.domain + " in:" + line);
      if (says(ir::checkKindNames[kind]))
        EXPECT_TRUE(worst >= (says("violated") ? Status::Violated : Status::Unknown));
      else if (worst && says("unreachable"))
        EXPECT_EQ(found, "unreachable");
      else
        EXPECT_TRUE(!worst || worst == Status::Proved || (kind != 0 && worst == Status::Unreachable));
    }
  }
}

} // namespace kildall::analysis
