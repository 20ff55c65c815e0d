#pragma once

#include "kildall/ir/operation.hpp"

#include <deque>
#include <optional>
#include <string>
#include <vector>

namespace kildall::ir {

using PointId = std::uint32_t; ///< within one function
using EdgeId = std::uint32_t;  ///< within one function

/// A scalar in the initial contents of a static variable: a constant, or an address plus a constant, under casts.
struct InitialValue {
  std::uint64_t offset;
  const Expression* value;
};

/// A name for part of an object, for people and for field-sensitive pointer analyses.
struct Field {
  std::string name;
  std::uint64_t offset;
  std::uint64_t size;
};

struct Variable {
  std::string name;
  Place place;
  std::optional<Type> type;        ///< nothing for an aggregate, which is reached only through its address
  std::uint64_t size = 0;          ///< in bytes
  std::uint64_t elementSize = 0;   ///< of an array: the size of its innermost element; otherwise 0
  std::vector<Field> fields;       ///< of a struct, or of an array's innermost element: the top-level members
  std::optional<FunctionId> owner; ///< nothing for static storage
  std::uint32_t lastLine = 0;      ///< where its scope ends; 0 if it lasts as long as its owner
  bool isTemporary = false;        ///< made by the front end, and never shown to people
  bool isAddressTaken = false;     ///< set by `finish`
  bool isReadOnly = false;         ///< a string literal or a const static: writing it fails the bounds check
  bool isExported = false;         ///< code outside a library could name it
  bool isExternal = false;         ///< declared and never defined: its contents are unknown, as is its size if 0
  /// Static storage starts as `initialBytes` padded with zeros, with `initialValues` (disjoint) written over that.
  std::string initialBytes;
  std::vector<InitialValue> initialValues;
  bool isLiteral = false; ///< a string literal, which a compiler may store inside another
};

struct Edge {
  PointId from;
  PointId to;
  Operation operation;
  Place place;
  SiteId site = 0;
};

/// A source statement and the points around it. A loop's `before` is its head. For a branch or a loop, the statement
/// is the test alone, and `after` is the point reached when the test holds.
struct Statement {
  Place place;
  PointId before;
  PointId after;
  /// Its own edges are those from `firstEdge` up to `endEdge`. Others may enter `after` too, where paths join.
  EdgeId firstEdge = 0;
  EdgeId endEdge = 0;
};

struct Parameter {
  VariableId variable;
  bool pointsToConst = false; ///< a function without a body does not write through such a pointer
};

struct Function {
  static constexpr PointId entry = 0;
  static constexpr PointId exit = 1;
  /// A variadic function finds each extra argument at the start of a slot of this many bytes.
  static constexpr unsigned variadicSlot = 16;

  std::string name;
  Place place;
  bool hasBody = false;
  bool isExported = true; ///< false for C's `static`
  bool neverReturns = false;
  bool isLibrary = false; ///< its body is Kildall's own, so a check that fails in it is placed at the user's call
  std::vector<Parameter> parameters;
  /// Of a variadic function with a body: a pointer that each call sets to a fresh object with the extra arguments.
  std::optional<VariableId> variadicArguments;
  std::optional<VariableId> result; ///< `return e` assigns it and goes to `exit`
  std::vector<VariableId> locals;   ///< every variable that it owns, parameters and result included

  std::uint32_t pointCount = 2;
  std::vector<Edge> edges;
  std::vector<Statement> statements;         ///< in source order
  std::vector<std::vector<EdgeId>> outgoing; ///< by point; set by `finish`
  std::vector<std::vector<EdgeId>> incoming;
};

/// A whole linked program. It moves but does not copy, since edges point into its expressions.
struct Program {
  Program() = default;
  Program(Program&&) = default;
  Program& operator=(Program&&) = default;

  Sources sources;
  std::vector<Variable> variables;
  std::deque<Function> functions;
  std::vector<std::string> symbols; ///< of uninterpreted functions
  std::vector<Field> heapFields;    ///< the layout of While's `new` objects
  std::vector<std::string> memberNames;
  Type pointerType; ///< unbounded in While
  std::optional<FunctionId> main;
  std::vector<std::string> assumptions; ///< what the front end took on trust, as sentences for the report
  std::deque<Expression> expressions;
  SiteId siteCount = 0;
};

} // namespace kildall::ir
