#pragma once

#include "kildall/frontend/frontend.hpp"
#include "kildall/interpreter/interpreter.hpp"

// Short texts for what a program does, for tests to compare.
namespace kildall::testing {

/// The output with spaces for line ends, then each failed check as in "[null 3:7]", or another ending as in "[limit]".
std::string runOf(const ir::Program& program, std::vector<Integer> inputs = {});
std::string runWhile(const std::string& source, std::vector<Integer> inputs = {});
/// `body` goes inside main, on line 1, with the usual headers.
std::string runMain(const std::string& body, std::vector<Integer> inputs = {},
                    frontend::DataModel model = frontend::DataModel::Lp64);
/// "LINE:COLUMN: message" for the error that loading throws, with "limit " before it if it is one; or "accepted".
std::string refusalOf(const std::string& source, frontend::Language language);
/// Main's edges, as in "0>2 x := 1; 2>1 print x".
std::string edgesOf(const std::string& source, frontend::Language language);
std::string repeated(const std::string& text, std::size_t count);

} // namespace kildall::testing
