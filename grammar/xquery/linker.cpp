#include "grammar/xquery/linker.h"

#include <fmt/core.h>

#include <map>

#include "algebra/core/scalar.sig.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt::xquery {
namespace {

/// Which declarations refer to which. The body is the last node.
class CallGraph {
 public:
  CallGraph(const Term& body, const std::vector<Term>& declarations, const SourceMap& places)
      : places_(places) {
    for (const Term& declaration : declarations) {
      const size_t arity = declaration.is(op::Function) ? declaration.statics().size() - 1 : 0;
      index_[{declaration.operand(param::name).id(), arity}] = nodes_.size();
      nodes_.push_back({declaration, declaration.is(op::Function)});
    }
    nodes_.push_back({body, false});
    for (size_t i = 0; i < nodes_.size(); ++i) add_edges(i);
    spread_effects();
  }

  /// The declarations that the body needs: functions, then variables in an order of evaluation.
  std::vector<Term> needed() {
    std::vector<bool> is_needed(nodes_.size());
    for (const size_t node : reached_from(nodes_.size() - 1, true)) is_needed[node] = true;
    std::vector<Term> result;
    for (size_t i = 0; i + 1 < nodes_.size(); ++i) {
      if (!nodes_[i].is_function) order_variable(i);
      if (nodes_[i].is_function && is_needed[i]) result.push_back(nodes_[i].term);
    }
    for (const size_t variable : order_) {
      if (is_needed[variable]) result.push_back(nodes_[variable].term);
    }
    return result;
  }

  bool some_function_constructs() const { return some_function_constructs_; }
  bool constructs(const Term& apply) const { return nodes_[*target_of(apply)].constructs; }

 private:
  struct Node {
    Term term;
    bool is_function;
    bool constructs = false;
    enum { Waiting, Open, Ordered } state = Waiting;
    size_t last_search = 0;
    std::vector<size_t> uses;
    std::vector<size_t> callers;
  };

  const size_t* target_of(const Term& term) const {
    if (!term.is_variable() && !term.is(op::Apply)) return nullptr;
    const auto found = term.is_variable()
                           ? index_.find({term.id(), 0})
                           : index_.find({term[op::Apply.name].id(), term.inputs().size()});
    return found == index_.end() ? nullptr : &found->second;
  }

  void add_edges(size_t from) {
    Node& node = nodes_[from];
    for_each_subterm(node.term, [&](const Term& term) {
      if (term.is_apply() && term.op().has_trait("constructs")) node.constructs = true;
      const size_t* to = target_of(term);
      // A global variable's declaration has its own name as an operand, which is no use of it.
      if (to == nullptr || *to == from) return;
      node.uses.push_back(*to);
      nodes_[*to].callers.push_back(from);
    });
  }

  void spread_effects() {
    std::vector<size_t> pending;
    for (size_t i = 0; i < nodes_.size(); ++i) {
      if (nodes_[i].constructs) pending.push_back(i);
    }
    while (!pending.empty()) {
      const Node& node = nodes_[pending.back()];
      pending.pop_back();
      if (!node.is_function) continue;  // Reading a variable constructs nothing.
      some_function_constructs_ = true;
      for (const size_t caller : node.callers) {
        if (!std::exchange(nodes_[caller].constructs, true)) pending.push_back(caller);
      }
    }
  }

  /// What `start` refers to, directly or through functions, and if asked through variables too.
  std::vector<size_t> reached_from(size_t start, bool through_variables) {
    ++searches_;
    std::vector<size_t> reached;
    const auto add_uses = [&](size_t node) {
      for (const size_t used : nodes_[node].uses) {
        if (std::exchange(nodes_[used].last_search, searches_) != searches_) {
          reached.push_back(used);
        }
      }
    };
    add_uses(start);
    for (size_t i = 0; i < reached.size(); ++i) {
      if (through_variables || nodes_[reached[i]].is_function) add_uses(reached[i]);
    }
    return reached;
  }

  void order_variable(size_t variable) {
    Node& node = nodes_[variable];
    if (node.state == Node::Ordered) return;
    if (node.state == Node::Open) {
      throw Error(
          "XQST0054",
          fmt::format("the value of ${} depends on itself", node.term.operand(param::name).text()),
          places_.find(node.term));
    }
    check_stack();
    node.state = Node::Open;
    for (const size_t used : reached_from(variable, false)) {
      if (!nodes_[used].is_function) order_variable(used);
    }
    node.state = Node::Ordered;
    order_.push_back(variable);
  }

  const SourceMap& places_;
  std::vector<Node> nodes_;
  std::map<std::pair<uint64_t, size_t>, size_t> index_;  // By name and number of parameters.
  std::vector<size_t> order_;
  size_t searches_ = 0;
  bool some_function_constructs_ = false;
};

}  // namespace

Term link(const Term& body, std::vector<Term> settings, const std::vector<Term>& declarations,
          CoreBuilder& core) {
  if (declarations.empty() && settings.empty()) return body;
  CallGraph graph(body, declarations, core.places());
  std::vector<Term> kept = std::move(settings);
  for (Term& declaration : graph.needed()) kept.push_back(std::move(declaration));
  if (kept.empty()) return body;
  Term query = core.make(op::Module, {}, std::move(kept), {body});
  if (!graph.some_function_constructs()) return query;
  const auto settle_effect = [&](const Term& term) {
    return term.is(op::Apply) && graph.constructs(term)
               ? term.with_operand(op::Apply.effect, Term::word("constructs"))
               : term;
  };
  return transform(query, settle_effect, &core.places());
}

}  // namespace xqopt::xquery
