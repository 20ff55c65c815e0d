#pragma once

#include "kildall/frontend/c/preprocessor.hpp"

#include <span>
#include <unordered_map>

namespace kildall::frontend::c {

/// Obeys the pragmas of one translation unit, but for `once`. One that it does not know becomes an assumption.
class Pragmas {
public:
  Pragmas(Names& names, const Sources& sources, Preprocessed& result)
      : names_(names), sources_(sources), result_(result) {}

  /// From the tokens after `#pragma`.
  void obey(std::span<const Token> line);

private:
  struct SavedPacking {
    const Name* label;
    unsigned alignment;
  };

  void saveOrRestoreMacro(std::span<const Token> line);
  void pack(std::span<const Token> line);
  unsigned restorePacking(const Name* label, unsigned current);

  Names& names_;
  const Sources& sources_;
  Preprocessed& result_;
  std::unordered_map<const Name*, std::vector<Macro*>> savedMacros_;
  std::vector<SavedPacking> savedPackings_;
};

} // namespace kildall::frontend::c
