#include "rules/engine/checking/sample.h"

#include <fmt/core.h>

#include "algebra/term/plan.h"
#include "rules/engine/checking/case_file.h"
#include "runtime/base/error.h"
#include "runtime/value/heap.h"
#include "runtime/value/uri.h"

namespace xqopt::check {

using Role = InputName::Role;

InputsRead::InputsRead(const Term& root) {
  for_each_subterm(root, [&](const Term& term) {
    const std::string_view function = term.is("Call") ? std::string_view(term[0].text()) : "";
    context_ |= term.is("Context");
    named_documents_ |=
        function == "doc" || function == "doc-available" || function == "collection";
  });
}

Sample::Sample(std::vector<Part> parts, DynamicContext base) : parts_(std::move(parts)) {
  base_.base_uri = base.base_uri.empty() ? "file:///sample/" : base.base_uri;
  base_.variables = std::move(base.variables);
  base_.now = base.now.value_or(Moment{1'000'000'000, 0, 0});
}

Sample Sample::copy_of(DynamicContext& context, const std::vector<InputName>& inputs) {
  std::vector<Part> parts;
  for (const InputName& input : inputs) {
    try {
      if (input.role == Role::Context && context.context_item) {
        parts.push_back({input, XmlNode::copy_of(context.context_item->document())});
      }
      if (input.role == Role::Document) {
        parts.push_back({input, XmlNode::copy_of(context.open_document(input.name).document())});
      }
    } catch (const LimitError&) {
      throw;
    } catch (const Error&) {
      continue;  // A run that needs the document reports it.
    }
  }
  return Sample(std::move(parts), context);
}

Sample Sample::restricted_to(const std::function<bool(const InputName&)>& is_read) const {
  std::vector<Part> parts = parts_;
  std::erase_if(parts, [&](const Part& part) { return !is_read(part.input); });
  return Sample(std::move(parts), base_);
}

DynamicContext& Sample::context() const {
  if (parsed_) return parsed_->context;
  auto parsed = std::make_shared<Parsed>(Parsed{base_});
  DynamicContext& context = parsed->context;
  for (const auto& [input, tree] : parts_) {
    const bool is_value = tree.kind == NodeKind::Text;
    const std::string uri =
        input.role == Role::Document || (input.role == Role::Collection && !input.name.empty())
            ? resolve_uri(input.name, context.base_uri)
            : "";
    const DocumentPtr document =
        parse_document(is_value ? "<v>" + tree.to_xml() + "</v>" : tree.to_xml(), uri);
    parsed->documents.push_back(document);
    const Item item = is_value ? document->typed_value(1) : document->node(0);
    switch (input.role) {
      case Role::Context: context.context_item = item; break;
      case Role::Document: context.documents[uri] = document; break;
      case Role::Collection: context.collections[uri].push_back(item); break;
      case Role::Variable: context.variables[input.name] = {item}; break;
    }
  }
  parsed_ = std::move(parsed);
  return parsed_->context;
}

Sample Sample::shrunk(const std::function<bool(const Sample&)>& fails) const {
  constexpr int kMostAttempts = 10'000;
  Sample sample = *this;
  int attempts = 0;
  const auto still_fails = [&] {
    sample.parsed_.reset();
    return ++attempts <= kMostAttempts && fails(sample);
  };
  for (bool changed = true; changed;) {
    changed = false;
    for (Part& part : sample.parts_) changed = shrink_tree(part.tree, still_fails) || changed;
  }
  sample.parsed_.reset();
  return sample;
}

std::string Sample::describe() const {
  std::string text;
  for (const auto& [input, tree] : parts_) {
    const std::string label = input.role == Role::Context    ? "document"
                              : input.role == Role::Variable ? "$" + input.name
                              : input.role == Role::Document
                                  ? fmt::format("doc(\"{}\")", input.name)
                                  : fmt::format("in collection(\"{}\")", input.name);
    text += fmt::format("{}: {}\n", label,
                        tree.kind == NodeKind::Text ? '"' + tree.value + '"' : tree.to_xml());
  }
  return text.empty() ? "document: none\n" : text;
}

std::string Sample::case_fields() const {
  std::string text;
  for (const auto& [name, value] : context().variables) {
    for (const Item item : value) {
      if (!item.is_atomic()) continue;
      const std::string_view given = item.text();
      if (given.find('\n') != std::string_view::npos || given.ends_with(' ') ||
          given.ends_with('\t')) {
        throw Error("", fmt::format("no case is saved: a field cannot hold the line end or the "
                                    "final space in ${}",
                                    name));
      }
      text += fmt::format("var: {}={}\n", name, given);
    }
  }
  return text;
}

std::string Sample::case_sections() const {
  std::string text;
  for (const auto& [input, tree] : parts_) {
    if (input.role == Role::Context) text += section_text("document", tree.to_xml());
    if (input.role == Role::Document) text += section_text("document " + input.name, tree.to_xml());
  }
  return text;
}

}  // namespace xqopt::check
