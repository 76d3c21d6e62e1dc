#include "rules/engine/checking/descent.h"

#include <algorithm>
#include <map>

#include "runtime/base/stack.h"

namespace xqopt::check {
namespace {

/// Each open question doubles the cases to try.
constexpr size_t kMostOpenQuestions = 8;

const Outline* first_static(const Outline& part) {
  return part.operands[0].empty() ? nullptr : part.operands[0].data();
}

/// The ways to describe the operator of `part`, from the widest.
std::vector<Measure::Symbol> symbols_for(const Outline& part) {
  std::vector<Measure::Symbol> symbols = {{}};
  const Outline* const word = first_static(part);
  for (const Operator* op : part.operators) {
    symbols.push_back({op});
    if (word != nullptr && word->atom) symbols.push_back({op, word->atom.text()});
  }
  return symbols;
}

/// Counts a measure on both sides of a step. Whether `?op(...)` is a Select, or whether a context
/// has one on the way to its hole, is an open question. It has the same answer on both sides, so
/// the count is made once for each way to answer all such questions.
class Tally {
 public:
  struct Side {
    int counted = 0;  ///< These also count for each operator above the matched term.
    int total = 0;
    /// For each hole, the number of its copies, and that of the operators above them.
    std::map<int, std::pair<int, int>> holes;
    bool has_built = false;
  };

  explicit Tally(const Measure& measure) : measure_(measure) {}

  Side count(const Outline& root, bool is_right) {
    Side side;
    is_right_ = is_right;
    add(root, 0, side);
    return side;
  }

  /// Goes on to the next set of answers, if there is one.
  bool next_case() { return ++answers_ < (1U << questions_.size()); }

 private:
  /// Of an operator and a word, by their identities, and of which symbol.
  using Question = std::tuple<int, int, Measure::Symbol>;

  /// With no identity to go by, the answer is the worse one: no before, and yes after.
  bool answer(const Question& question, bool has_identity) {
    const size_t number = std::ranges::find(questions_, question) - questions_.begin();
    if (!has_identity || number == kMostOpenQuestions) return is_right_;
    if (number == questions_.size()) questions_.push_back(question);
    return (answers_ >> number & 1U) != 0;
  }

  bool is(const Outline& part, const Measure::Symbol& symbol) {
    if (symbol.op == nullptr) return true;
    if (!part.operators.empty() && std::ranges::count(part.operators, symbol.op) == 0) return false;
    if (part.operators.size() != 1 &&
        !answer({part.identity, 0, {symbol.op}}, part.identity != 0)) {
      return false;
    }
    if (symbol.word.empty()) return true;
    const Outline* const word = first_static(part);
    if (word == nullptr) return false;
    return word->atom ? word->atom.text() == symbol.word
                      : answer({0, word->identity, symbol}, word->identity != 0);
  }

  void add(const Outline& part, int above, Side& side) {
    using enum Outline::Kind;
    check_stack();
    if (part.kind == Hole || part.kind == Context) {
      ++side.holes[part.identity].first;
      side.holes[part.identity].second += above;
    }
    side.has_built = side.has_built || part.kind == Built;
    if (part.kind == Apply && is(part, measure_.counted)) {
      ++side.counted;
      side.total += measure_.above ? above : 1;
    }
    const bool is_above = measure_.above && part.kind == Apply && is(part, *measure_.above);
    if (measure_.above && part.kind == Context) {
      above += answer({part.identity, 0, *measure_.above}, true) ? 1 : 0;
    }
    for (int group = 0; group < 3; ++group) {
      bool follows_list = false;
      for (int number = 0; const Outline& operand : part.operands[group]) {
        follows_list = follows_list || operand.is_list;
        const bool is_there = measure_.operand == Measure::kAnyOperand ||
                              (follows_list ? is_right_ : number == measure_.operand);
        add(operand, above + (is_above && group == measure_.group && is_there ? 1 : 0), side);
        ++number;
      }
    }
  }

  const Measure& measure_;
  std::vector<Question> questions_;
  unsigned answers_ = 0;
  bool is_right_ = false;
};

}  // namespace

void add_measures(const OutlinedStep& step, std::set<Measure>& measures) {
  const auto add_pairs = [&](const Outline& upper, int group, int operand) {
    for_each_part(upper.operands[group][operand], [&](const Outline& lower, const Outline*) {
      if (lower.kind != Outline::Kind::Apply) return;
      for (const Measure::Symbol& counted : symbols_for(lower)) {
        for (const Measure::Symbol& above : symbols_for(upper)) {
          measures.insert({{counted, above, group}, {counted, above, group, operand}});
        }
      }
    });
  };
  for_each_part(step.left, [&](const Outline& part, const Outline*) {
    if (part.kind != Outline::Kind::Apply) return;
    for (const Measure::Symbol& counted : symbols_for(part)) measures.insert(Measure{counted});
    for (int group = 0; group < 3; ++group) {
      for (int i = 0; i < std::ssize(part.operands[group]); ++i) add_pairs(part, group, i);
    }
  });
}

Change change_in(const Measure& measure, const OutlinedStep& step, bool ignores_copies) {
  Tally tally(measure);
  Change change = Change::Shrinks;
  do {
    Tally::Side before = tally.count(step.left, false);
    const Tally::Side after = tally.count(step.right, true);
    if (after.counted > before.counted || after.total > before.total ||
        (after.has_built && !ignores_copies)) {
      return Change::MayGrow;
    }
    for (const auto& [identity, now] : after.holes) {
      const auto [copies, above] = before.holes[identity];
      if (now.first > copies ? !ignores_copies : now.second > above) return Change::MayGrow;
    }
    if (after.total == before.total) change = Change::NeverGrows;
  } while (tally.next_case());
  return change;
}

}  // namespace xqopt::check
