#include "algebra/eval/joins.h"

#include "algebra/eval/aggregate.h"
#include "algebra/eval/partners.h"
#include "algebra/term/variable_set.h"

namespace xqopt::eval {
namespace {

const JoinPlan& plan_join(Compiler& compiler, const JoinTerms& terms) {
  return *compiler.make<JoinPlan>(compiler, terms.predicate, terms.left, terms.right);
}

bool run_inner_join(const JoinPlan& plan, Frame& frame, Sink sink) {
  Partners partners(plan, frame);
  return partners.dropping_left_errors([&] {
    return plan.left->run(frame,
                          [&] { return !partners.right_is_empty() && partners.for_each(sink); });
  });
}

Stream filter_by_partner(Compiler& compiler, const Term& term, bool wanted) {
  const JoinPlan& plan = plan_join(compiler, JoinTerms(term));
  return {compiler.make_tuples([&plan, wanted](Frame& frame, Sink sink) {
            Partners partners(plan, frame);
            return plan.left->run(frame, [&] { return partners.any() != wanted || sink(); });
          }),
          plan.left_columns};
}

bool run_outer_join(const JoinPlan& plan, Slot index, Slot matched, Frame& frame, Sink sink) {
  Partners partners(plan, frame);
  const Item yes = Item::boolean(true);
  const Item no = Item::boolean(false);
  Item position = Item::integer(0);
  return plan.left->run(frame, [&] {
    position = Item::integer(position.as_integer() + 1);
    frame.bind_item(index, position);
    frame.bind_item(matched, yes);
    bool found = false;
    const bool more = partners.for_each([&] {
      found = true;
      return sink();
    });
    if (found) return more;
    partners.bind_none();
    frame.bind_item(matched, no);
    return sink();
  });
}

class BinaryGrouping final : public Tuples {
 public:
  BinaryGrouping(const JoinPlan& plan, const Aggregate& aggregate, bool member_is_right,
                 bool is_shared, Slot slot)
      : plan_(plan),
        aggregate_(aggregate),
        by_weight_(aggregate.counts && aggregate.member->traits.is_atom),
        member_is_right_(member_is_right),
        is_shared_(is_shared),
        slot_(slot) {}

 private:
  static constexpr size_t kWorthSharing = 16;

  bool do_run(Frame& frame, Sink sink) const override {
    Partners partners(plan_, frame, by_weight_ && member_is_right_ ? aggregate_.member : nullptr);
    Accumulator accumulator(aggregate_);
    // Left tuples with one key have one group, which is made once if it is large.
    std::unordered_map<const uint32_t*, std::pair<Sequence, uint64_t>> shared;
    const auto aggregate = [&](const std::optional<Found>& candidates) {
      partners.for_each(candidates, [&] {
        accumulator.add(frame);
        return true;
      });
      return accumulator.finish(frame);
    };
    return plan_.left->run(frame, [&] {
      if (const std::optional<uint64_t> weight = by_weight_ ? partners.weigh() : std::nullopt) {
        const bool is_total = member_is_right_ || *weight == 0;
        accumulator.add_count(is_total ? *weight : *weight * aggregate_.member->count(frame));
        frame.bind(slot_, accumulator.finish(frame));
      } else if (const std::optional<Found> found = partners.candidates();
                 is_shared_ && found && found->exact && found->is_stored() &&
                 found->rows.size() >= kWorthSharing) {
        auto& [items, serial] = shared[found->rows.data()];
        if (serial == 0) {
          items.assign(aggregate(found));
          serial = ++frame.run.last_serial;
        }
        frame.slots[slot_] = {items, serial};
      } else {
        frame.bind(slot_, aggregate(found));
      }
      return sink();
    });
  }

  const JoinPlan& plan_;
  Aggregate aggregate_;
  bool by_weight_;  // Whether a count may come from the index, without a visit to each partner.
  bool member_is_right_;
  bool is_shared_;  // Whether the same partners always give the same group.
  Slot slot_;
};

}  // namespace

JoinTerms::JoinTerms(const Term& join)
    : predicate(join.dependents().empty() ? Term() : join.dependents()[0]),
      left(join.inputs()[0]),
      right(join.inputs()[1]) {}

Stream compile_inner_join(Compiler& compiler, const Term& term) {
  const JoinPlan& plan = plan_join(compiler, JoinTerms(term));
  return {compiler.make_tuples(
              [&plan](Frame& frame, Sink sink) { return run_inner_join(plan, frame, sink); }),
          plan.all_columns};
}

Stream compile_semi_join(Compiler& compiler, const Term& term) {
  return filter_by_partner(compiler, term, true);
}

Stream compile_anti_join(Compiler& compiler, const Term& term) {
  return filter_by_partner(compiler, term, false);
}

Stream outer_join(Compiler& compiler, const JoinTerms& terms, const Term& index,
                  const Term& matched) {
  const JoinPlan& plan = plan_join(compiler, terms);
  const Slot index_slot = compiler.new_slot();
  const Slot matched_slot = compiler.new_slot();
  Stream joined{compiler.make_tuples([=, &plan](Frame& frame, Sink sink) {
                  return run_outer_join(plan, index_slot, matched_slot, frame, sink);
                }),
                plan.all_columns};
  if (index) joined.columns.push_back({index, index_slot});
  if (matched) joined.columns.push_back({matched, matched_slot});
  return joined;
}

Stream binary_grouping(Compiler& compiler, const JoinTerms& terms, const Term& name,
                       const Term& function, const Term& member) {
  const JoinPlan& plan = plan_join(compiler, terms);
  const Aggregate aggregate(function, compiler.items(member, plan.all_columns));
  const bool member_is_right = member.free_variables().intersects(terms.right.columns());
  const bool is_shared =
      !member.free_variables().intersects(terms.left.columns()) && !may_construct_nodes(member);
  const Slot slot = compiler.new_slot();
  Stream grouped{compiler.make<BinaryGrouping>(plan, aggregate, member_is_right, is_shared, slot),
                 plan.left_columns};
  grouped.columns.push_back({name, slot});
  return grouped;
}

}  // namespace xqopt::eval
