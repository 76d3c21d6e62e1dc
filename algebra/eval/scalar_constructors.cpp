// Node constructors. One that stands in the content of another builds in place.
#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"

namespace xqopt::eval {
namespace {

/// `Write` is `bool(Frame&, TreeBuilder&)`, and says whether it made a node.
template <typename Write>
class Constructor final : public Expr {
 public:
  explicit Constructor(Write write) : write_(std::move(write)) {}

 private:
  void do_append(Frame& frame, Sequence& out) const override {
    TreeBuilder builder(frame.run.construction);
    if (write_(frame, builder)) out.push_back(builder.finish());
  }
  void do_build(Frame& frame, TreeBuilder& builder) const override { write_(frame, builder); }

  Write write_;
};

template <typename Write>
const Expr* make_constructor(Compiler& compiler, Write write) {
  return compiler.make<Constructor<Write>>(std::move(write));
}

std::vector<NamespaceBinding> read_namespaces(Term::Span strings) {
  std::vector<NamespaceBinding> bindings;
  for (const Term& text : strings) bindings.push_back(NamespaceBinding::parse(text.text()));
  return bindings;
}

std::string_view joined_value(const Expr& value, Frame& frame) {
  Sequence scratch;
  const std::string_view text = join_string_values(value.view(frame, scratch));
  frame.run.tick(text.size() / 16);
  return text;
}

/// Fills the node that was just started, and ends it.
bool fill_and_end(std::span<const Expr* const> parts, Frame& frame, TreeBuilder& builder) {
  for (const Expr* part : parts) {
    part->build(frame, builder);
    builder.end_part();
  }
  builder.end();
  return true;
}

const Expr* compile_element(Compiler& compiler, const Term& term) {
  return make_constructor(
      compiler, [name = Name::parse(term.operand(param::name).text()),
                 namespaces = read_namespaces(term.statics().subspan(1)),
                 parts = compiler.items(term.inputs())](Frame& frame, TreeBuilder& builder) {
        builder.start_element(name, namespaces);
        return fill_and_end(parts, frame, builder);
      });
}

const Expr* compile_computed_element(Compiler& compiler, const Term& term) {
  return make_constructor(
      compiler, [namespaces = read_namespaces(term.statics()),
                 operands = compiler.items(term.inputs())](Frame& frame, TreeBuilder& builder) {
        Sequence scratch;
        builder.start_element(computed_element_name(operands[0]->view(frame, scratch), namespaces));
        return fill_and_end({&operands[1], 1}, frame, builder);
      });
}

const Expr* compile_document(Compiler& compiler, const Term& term) {
  return make_constructor(
      compiler, [parts = compiler.items(term.inputs())](Frame& frame, TreeBuilder& builder) {
        builder.start_document();
        return fill_and_end(parts, frame, builder);
      });
}

std::string_view concatenated_value(const std::vector<const Expr*>& parts, Frame& frame) {
  if (parts.size() == 1) return joined_value(*parts[0], frame);
  std::string text;
  for (const Expr* part : parts) text += joined_value(*part, frame);
  return Heap::current().copy(text);
}

const Expr* compile_attribute(Compiler& compiler, const Term& term) {
  return make_constructor(
      compiler, [name = Name::parse(term.operand(param::name).text()),
                 parts = compiler.items(term.inputs())](Frame& frame, TreeBuilder& builder) {
        builder.attribute(name, concatenated_value(parts, frame));
        return true;
      });
}

const Expr* compile_computed_attribute(Compiler& compiler, const Term& term) {
  return make_constructor(
      compiler, [namespaces = read_namespaces(term.statics()),
                 operands = compiler.items(term.inputs())](Frame& frame, TreeBuilder& builder) {
        Sequence scratch;
        const Name name = computed_attribute_name(operands[0]->view(frame, scratch), namespaces);
        builder.attribute(name, joined_value(*operands[1], frame));
        return true;
      });
}

const Expr* compile_text(Compiler& compiler, const Term& term) {
  return make_constructor(compiler, [value = compiler.items(term.operand(param::value))](
                                        Frame& frame, TreeBuilder& builder) {
    Sequence scratch;
    const Items items = value->view(frame, scratch);
    if (!items.empty()) builder.text(join_string_values(items));
    return !items.empty();
  });
}

const Expr* compile_comment(Compiler& compiler, const Term& term) {
  return make_constructor(compiler, [value = compiler.items(term.operand(param::value))](
                                        Frame& frame, TreeBuilder& builder) {
    builder.comment(joined_value(*value, frame));
    return true;
  });
}

const Expr* compile_instruction(Compiler& compiler, const Term& term) {
  return make_constructor(
      compiler, [operands = compiler.items(term.inputs())](Frame& frame, TreeBuilder& builder) {
        Sequence scratch;
        const Name target = computed_target(operands[0]->view(frame, scratch));
        builder.processing_instruction(target, joined_value(*operands[1], frame));
        return true;
      });
}

}  // namespace

void add_constructor_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Element, compile_element);
  evaluators.add_items(op::ComputedElement, compile_computed_element);
  evaluators.add_items(op::Document, compile_document);
  evaluators.add_items(op::Attribute, compile_attribute);
  evaluators.add_items(op::ComputedAttribute, compile_computed_attribute);
  evaluators.add_items(op::Text, compile_text);
  evaluators.add_items(op::Comment, compile_comment);
  evaluators.add_items(op::ProcessingInstruction, compile_instruction);
}

}  // namespace xqopt::eval
