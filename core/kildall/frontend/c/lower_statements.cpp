#include "kildall/frontend/c/byte_copies.hpp"
#include "kildall/frontend/c/lowering.hpp"

#include <utility>

namespace kildall::frontend::c {

Lowering::Lowering(ir::ProgramBuilder& builder, Statics& statics, Global& function)
    : builder_(builder), program_(builder.program()), statics_(statics), global_(function),
      code_(builder, statics.idOf(function)) {}

void Lowering::run() {
  const Stmt& body = *global_.definition->body;
  block_ = body.block;
  parameters();
  for (const Stmt* child : body.children) statement(*child);
  const std::optional<ir::VariableId> result = code_.function().result;
  if (global_.name == "main" && result && (body.children.empty() || body.children.back()->kind != Stmt::Kind::Return))
    code_.assign(*result, builder_.zero(global_.type->target->lowered()), global_.place);
  code_.close();
  markByteCopies(builder_, code_.function());
}

void Lowering::parameters() {
  ir::Function& function = code_.function();
  const Type* result = global_.type->target;
  const auto hidden = [&](std::string name, Place place) {
    function.parameters.push_back({code_.addTemporary(program_.pointerType, place, std::move(name))});
    return builder_.variable(function.parameters.back().variable, place);
  };
  if (result->isRecord()) resultAddress_ = hidden("&result", global_.place);
  if (result->isScalar()) function.result = code_.addTemporary(result->lowered(), global_.place, "result");
  for (Entity* parameter : global_.definition->parameters) {
    if (parameter->type->isScalar()) {
      function.parameters.push_back({variableOf(*parameter)});
      continue;
    }
    const Value source = hidden("&" + (parameter->name ? parameter->name->text : "argument"), parameter->place);
    code_.emit(ir::Copy{addressOf(*parameter, parameter->place), source, parameter->type->size()}, parameter->place);
  }
  if (global_.type->isVariadic)
    function.variadicArguments = code_.addTemporary(program_.pointerType, global_.place, "...");
}

void Lowering::statement(const Stmt& node) {
  const NestingGuard guard = nest(node.place);
  switch (node.kind) {
  case Stmt::Kind::Sequence: {
    const Block* outer = block_;
    if (node.block) enterBlock(node.block);
    for (const Stmt* child : node.children) statement(*child);
    travel(outer, node.place);
    block_ = outer;
    break;
  }
  case Stmt::Kind::If: ifChain(node); break;
  case Stmt::Kind::While:
  case Stmt::Kind::Do: loop(node); break;
  case Stmt::Kind::Switch: switchStatement(node); break;
  case Stmt::Kind::Label: code_.enter(exitTo(*node.label).point); break;
  case Stmt::Kind::Goto: goTo(*node.label, node.place); break;
  case Stmt::Kind::Break: go(break_, node.place); break;
  case Stmt::Kind::Continue: go(continue_, node.place); break;
  default: simpleStatement(node);
  }
}

void Lowering::simpleStatement(const Stmt& node) {
  const ir::Statement record = code_.beginStatement(node.place);
  const std::size_t outerFleeting = fleeting_.size();
  if (node.kind == Stmt::Kind::Expression) {
    discard(node.expression);
  } else if (node.kind == Stmt::Kind::Declaration) {
    // Each entry to a block makes new objects, and `enterBlock` says so only if it holds a label.
    if (node.namesItself && block_->parent && !block_->holdsLabel && !node.entity->escapes)
      code_.emit(ir::Declare{variableOf(*node.entity)}, node.place);
    declare(*node.entity, node.initializer, node.place);
  } else if (node.kind == Stmt::Kind::Return) {
    returnStatement(node);
  } else {
    const Value selector = stable(value(node.expression));
    unsigned number = 0;
    for (Label* label : global_.definition->addressedLabels) {
      const Value match = builder_.constant(++number, selector->type);
      dispatch(selector, match, match, *label, node.place);
    }
    code_.emit(ir::Assert{builder_.constant(0, ir::Type::integer(32, true))}, node.place);
  }
  for (; fleeting_.size() > outerFleeting; fleeting_.pop_back()) code_.emit(ir::Release{fleeting_.back()}, node.place);
  code_.endStatement(record);
  if (node.kind == Stmt::Kind::Return) code_.jump(ir::Function::exit);
}

void Lowering::returnStatement(const Stmt& node) {
  if (!node.expression) return;
  if (const std::optional<ir::VariableId> result = code_.function().result)
    computeInto(*result, node.expression, node.place);
  else if (resultAddress_)
    code_.emit(ir::Copy{resultAddress_, aggregateValue(node.expression), node.expression->type->size()}, node.place);
  else
    discard(node.expression);
}

void Lowering::enterBlock(const Block* block) {
  if (block->holdsLabel) travel(block, {});
  block_ = block;
}

/// Ends the lives of objects in the blocks that are left, which only those whose address is taken can tell. Starts
/// those in the blocks that are entered, since a jump may pass over their declarations.
void Lowering::travel(const Block* destination, Place place) {
  for (const Block *from = block_, *to = destination; from != to;) {
    const bool isLeaving = from->depth >= to->depth;
    const Block*& block = isLeaving ? from : to;
    for (Entity* local : block->locals)
      if (isLeaving)
        release(*local, place);
      else if (!local->type->sizeVariable)
        code_.emit(ir::Declare{variableOf(*local)}, local->place);
    block = block->parent;
  }
}

void Lowering::release(Entity& local, Place place) {
  if (!local.type->sizeVariable && local.escapes) code_.emit(ir::Release{variableOf(local)}, place);
  // A variable-length array lives from its declaration on, and no jump may pass over that.
  if (local.type->sizeVariable && local.lowered)
    code_.emit(ir::Deallocate{builder_.add({.op = ir::Op::Variable,
                                            .type = program_.pointerType,
                                            .isSynthetic = true,
                                            .id = *local.lowered,
                                            .place = place})},
               place);
}

void Lowering::goTo(Label& label, Place place) {
  // A jump back to before a variable-length array ends its life, even inside its block.
  const Block* shared = block_;
  for (const Block* other = label.block; shared != other;) {
    const Block*& deeper = shared->depth >= other->depth ? shared : other;
    deeper = deeper->parent;
  }
  for (Entity* local : shared->locals)
    if (local->type->sizeVariable && label.place < local->place) release(*local, place);
  go(exitTo(label), place);
}

void Lowering::go(Exit exit, Place place) {
  travel(exit.block, place);
  code_.jump(exit.point);
}

Lowering::Exit Lowering::exitTo(Label& label) {
  if (!label.lowered) label.lowered = code_.newPoint();
  return {*label.lowered, label.block};
}

void Lowering::test(const Expr* condition, PointId ifTrue, PointId ifFalse, Place place) {
  const ir::Statement record = code_.beginStatement(place);
  branch(condition, ifTrue, ifFalse, place);
  code_.endStatement(record, ifTrue);
}

void Lowering::ifChain(const Stmt& first) {
  const PointId done = code_.newPoint();
  const Stmt* arm = &first;
  for (; arm && arm->kind == Stmt::Kind::If; arm = arm->otherwise) {
    const PointId then = code_.newPoint();
    const PointId otherwise = code_.newPoint();
    test(arm->expression, then, otherwise, arm->place);
    code_.enter(then);
    statement(*arm->body);
    code_.jump(done);
    code_.enter(otherwise);
  }
  if (arm) statement(*arm);
  code_.enter(done);
}

void Lowering::loop(const Stmt& node) {
  const PointId head = code_.here();
  const Exit exit{code_.newPoint(), block_};
  const Exit next{code_.newPoint(), block_};
  if (node.kind == Stmt::Kind::While) {
    const PointId body = code_.newPoint();
    if (node.expression && !(node.expression->kind == Expr::Kind::Constant && node.expression->isTrue())) {
      test(node.expression, body, exit.point, node.place);
    } else { // the edge keeps this loop's head apart from that of a loop at the start of its body
      const ir::Statement record = code_.beginStatement(node.place);
      code_.emit(ir::Skip{}, node.place);
      code_.endStatement(record);
    }
    code_.enter(body);
  }
  const Exit outerBreak = std::exchange(break_, exit);
  const Exit outerContinue = std::exchange(continue_, next);
  statement(*node.body);
  break_ = outerBreak;
  continue_ = outerContinue;
  code_.enter(next.point);
  if (node.step) statement(*node.step);
  if (node.kind == Stmt::Kind::Do)
    test(node.expression, head, exit.point, node.place);
  else
    code_.jump(head);
  code_.enter(exit.point);
}

/// Goes to `label` if `selector` is from `low` to `high`, and otherwise on.
void Lowering::dispatch(Value selector, Value low, Value high, Label& label, Place place) {
  const PointId next = code_.newPoint();
  const auto require = [&](ir::Op op, Value bound) {
    const PointId holds = code_.newPoint();
    code_.branch(builder_.compute(op, ir::Type::integer(32, true), selector, bound, place), holds, next, place);
    code_.enter(holds);
  };
  if (low->value == high->value) {
    require(ir::Op::Equal, low);
  } else {
    require(ir::Op::GreaterEqual, low);
    require(ir::Op::LessEqual, high);
  }
  go(exitTo(label), place);
  code_.enter(next);
}

void Lowering::switchStatement(const Stmt& node) {
  const ir::Statement record = code_.beginStatement(node.place);
  const Value selector = stable(value(node.expression));
  const Exit exit{code_.newPoint(), block_};
  Exit fallback = exit;
  for (Label* label : node.cases) {
    if (label->low)
      dispatch(selector, builder_.constant(label->low->value, selector->type),
               builder_.constant(label->high->value, selector->type), *label, node.place);
    else
      fallback = exitTo(*label);
  }
  if (node.cases.size() < 2 && (node.cases.empty() || !node.cases[0]->low)) evaluate(selector);
  code_.endStatement(record, node.cases.empty() ? exit.point : exitTo(*node.cases[0]).point);
  go(fallback, node.place);
  const Exit outerBreak = std::exchange(break_, exit);
  statement(*node.body);
  break_ = outerBreak;
  code_.enter(exit.point);
}

} // namespace kildall::frontend::c
