#pragma once

#include "kildall/frontend/c/token.hpp"
#include "kildall/frontend/files.hpp"

#include <unordered_set>

namespace kildall::frontend::c {

/// One C file, and how to preprocess it.
struct Unit {
  std::string path;
  std::vector<std::string> includeDirectories;
  std::vector<std::string> directives; ///< lines read before the file, such as "#define N 1"
};

/// The directive that does what `-D definition` does.
std::string defineDirective(const std::string& definition);

struct Preprocessed {
  /// From token number `start` on, `#pragma pack` caps the alignment of members; 0 is no cap.
  struct Packing {
    std::size_t start;
    unsigned alignment;
  };
  std::vector<Token> tokens; ///< with keywords told from identifiers; the last is `Tok::End`
  std::vector<Packing> packings;
  std::vector<Assumption> assumptions;
  std::unordered_set<const Name*> weakNames; ///< from `#pragma weak`
};

Preprocessed preprocess(Files::File file, const Unit& unit, DataModel model, Files& files, Names& names);

} // namespace kildall::frontend::c
