#pragma once

#include "algebra/eval/positions.h"
#include "algebra/eval/recall.h"
#include "algebra/facts/reuse.h"

// Items that move over a sequence which stays the same. `$p/preceding-sibling::a/@k` is a part of
// `$p/../a/@k`, and `$s[position() < $i]` of `$s`. An index on the whole serves every such part.
namespace xqopt::eval {

/// The whole sequence. An operator derives its entry from this.
struct WindowBase : Remembered {
  enum class State : uint8_t { Unbuilt, Built, Failed };

  Sequence items;
  State state = State::Unbuilt;
  std::vector<Pre> nodes;  ///< On an axis: the nodes, before any further steps.
  std::vector<uint32_t>
      starts;        ///< After further steps: where the items of each node or item start.
  size_t spent = 0;  ///< The items taken while it was not built.
};

/// Offsets in the base, ascending and apart. On the axis `preceding`, each ancestor leaves a gap.
using WindowRanges = std::vector<std::pair<uint32_t, uint32_t>>;

/// Any operand can be one. If it has no other shape, it is all of its own base.
class Window : public Executable {
 public:
  Window(Compiler& compiler, const Term& items);

  /// The base, with the place of the items in `ranges`. Null if direct() has to give them.
  template <typename Entry, typename... Arguments>
  std::shared_ptr<Entry> open(Frame& frame, WindowRanges& ranges, Arguments&... arguments) const {
    const auto make = [&] { return std::make_shared<Entry>(arguments...); };
    return std::static_pointer_cast<Entry>(open_base(frame, ranges, make));
  }
  const Expr& direct() const { return *direct_; }
  /// Whether the items come from the last offset to the first.
  bool is_reversed() const { return shape_.is_reversed; }
  /// The variables that have the same values at all uses of one base.
  const VariableSet& fixed_variables() const { return fixed_; }

 private:
  using MakeBase = std::function<std::shared_ptr<WindowBase>()>;

  /// One of the further steps. It reads its input from `slot`.
  struct Stage {
    Slot slot;
    const Expr* result;
    bool sorts;
  };

  void compile_stages(Compiler& compiler);
  std::shared_ptr<WindowBase> open_base(Frame& frame, WindowRanges& ranges,
                                        const MakeBase& make) const;
  std::shared_ptr<WindowBase> open_axis(Frame& frame, WindowRanges& ranges,
                                        const MakeBase& make) const;
  std::shared_ptr<WindowBase> open_part(Frame& frame, WindowRanges& ranges,
                                        const MakeBase& make) const;
  void finish(WindowBase& base, Frame& frame) const;
  bool apply(const Stage& stage, WindowBase& base, Frame& frame) const;

  WindowShape shape_;
  const Expr* origin_ = nullptr;  // The context of the axis, or what the positions are taken of.
  std::optional<AxisStep> step_;
  const Picker* picker_ = nullptr;
  std::vector<Stage> stages_;
  const Expr* direct_ = nullptr;
  const Recall* recall_ = nullptr;
  VariableSet fixed_;
};

}  // namespace xqopt::eval
