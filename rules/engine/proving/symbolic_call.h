#pragma once

#include "rules/engine/proving/symbolic.h"

// What the files of the Evaluator share.

namespace xqopt::proof {

/// A call of a primitive. Each argument that is read adds its errors to those of the call.
struct Evaluator::Call {
  Evaluator& evaluator;
  const kernel::Primitive& primitive;
  Frame& frame;
  const Surroundings& around;
  Formula error;

  const Outcome& outcome(size_t index) const { return evaluator.force(frame.slots[index]); }
  const NormalForm& operator[](size_t index) {
    error = evaluator.logic_.any({error, outcome(index).error});
    return outcome(index).value;
  }
  Formula item(size_t index) { return evaluator.as_item(outcome(index), around, error); }
  Formula integer(size_t index) { return evaluator.as_integer(outcome(index), around, error); }
  Outcome gives(Member member) const { return {NormalForms::one(std::move(member)), error}; }
};

/// A function has called itself too often.
struct EndlessRecursion {
  const kernel::Definition* function;
};

// These throw an Obstacle for a member of another kind.
const Cells& as_row(const Member& member);
const SymbolicOperand& as_operand(const Member& member);

Cells merged(Cells row, const Cells& more);

}  // namespace xqopt::proof
