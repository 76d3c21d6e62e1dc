// The operators that change trees. Marks are set on the source and changes made to a copy, so one
// change never causes another.
#include <map>

#include "algebra/eval/tuples.h"
#include "algebra/pattern/matcher.h"
#include "algebra/tax/execution.h"
#include "algebra/tax/tax.sig.h"
#include "runtime/base/stack.h"
#include "runtime/physical/sort_table.h"
#include "runtime/value/atomize.h"

namespace xqopt::tax {
namespace {

/// A compiled Rename, Reorder, Update, Delete or Insert.
struct Edit {
  enum class Kind : uint8_t { Rename, Reorder, Update, Delete, Insert };

  static Kind kind_of(const Term& term) {
    if (term.is(op::Rename)) return Kind::Rename;
    if (term.is(op::Reorder)) return Kind::Reorder;
    if (term.is(op::Update)) return Kind::Update;
    return term.is(op::Delete) ? Kind::Delete : Kind::Insert;
  }

  Edit(eval::Compiler& compiler, const Term& term)
      : kind(kind_of(term)), pattern(compiler, term, false) {
    const eval::Compiler::Scope scope(compiler, pattern.columns());
    target = compiler.items(term.operand(param::target));
    if (kind == Kind::Update || kind == Kind::Insert) {
      value = compiler.items(term.operand(param::value));
    }
    if (kind != Kind::Update) setting = term[2].text();
    if (kind != Kind::Reorder) return;
    child = compiler.new_slot();
    const eval::Columns columns = {{term.operand(param::child), child}};
    const eval::Compiler::Scope with_child(compiler, columns);
    keys = eval::compile_sort_keys(compiler, term.dependents().last(1));
  }

  Kind kind;
  pattern::TreePattern pattern;
  const eval::Expr* target = nullptr;
  const eval::Expr* value = nullptr;
  std::string setting;  // The new name, the extent or the position.
  eval::Slot child = 0;
  std::vector<eval::SortKey> keys;
};

Sequence nodes_between(const Document& document, Pre first, Pre last) {
  Sequence nodes;
  for (; first < last; first = document.end(first)) nodes.push_back(document.node(first));
  return nodes;
}
Sequence attributes_of(Item node) {
  return nodes_between(node.document(), node.pre() + 1, node.document().first_child(node.pre()));
}
Sequence children_of(Item node) {
  const Document& document = node.document();
  return nodes_between(document, document.first_child(node.pre()), document.end(node.pre()));
}

/// The changes to one tree of the collection.
class Editor {
 public:
  Editor(const Edit& edit, eval::Frame& frame) : edit_(edit), frame_(frame) {}

  /// Marks the targets of the match that is bound now.
  void mark() {
    Sequence scratch;
    for (const Item& node : edit_.target->view(frame_, scratch)) {
      if (!node.is_node()) raise("XPTY0004", "only a node can be changed, not " + describe(node));
      const auto [mark, is_new] = marks_.try_emplace({&node.document(), node.pre()});
      if (is_new && edit_.value != nullptr) edit_.value->append(frame_, mark->second);
      if (is_new && edit_.kind == Edit::Kind::Reorder) mark->second = sorted_children(node);
    }
  }

  /// Appends what becomes of `node`: each part is a tree of its own.
  void copy(Item node, Sequence& out) {
    for (const Part& part : parts_for(node)) {
      if (part.is_inserted) {
        out.push_back(part.item);
        continue;
      }
      TreeBuilder builder(frame_.run.construction);
      write(part.item, builder);
      out.push_back(builder.finish());
    }
  }

 private:
  struct Part {
    Item item;
    bool is_inserted;  // Then the marks do not apply to it.
  };

  Sequence sorted_children(Item node) {
    const Sequence children = children_of(node);
    const eval::SortKey& key = edit_.keys.front();
    SortTable table;
    table.add_column(key.descending, key.empty_greatest);
    Sequence scratch;
    for (const Item& child : children) {
      frame_.bind_item(edit_.child, child);
      table.add(0, key.value->view(frame_, scratch));
    }
    Sequence sorted;
    for (const uint32_t row : table.order(static_cast<uint32_t>(children.size()))) {
      sorted.push_back(children[row]);
    }
    return sorted;
  }

  /// The value at `node`, if it is marked and the edit is of this kind and setting.
  const Sequence* marked(Item node, Edit::Kind kind, std::string_view setting = {}) const {
    if (edit_.kind != kind || (!setting.empty() && setting != edit_.setting)) return nullptr;
    const auto mark = marks_.find({&node.document(), node.pre()});
    return mark != marks_.end() ? &mark->second : nullptr;
  }

  void add_inserted(Item node, std::string_view position, std::vector<Part>& parts) const {
    if (const Sequence* value = marked(node, Edit::Kind::Insert, position)) {
      for (const Item& item : *value) parts.push_back({item, true});
    }
  }

  void add_parts(Items nodes, std::vector<Part>& parts) const {
    check_stack();
    for (const Item& node : nodes) {
      add_inserted(node, "previous-sibling", parts);
      if (marked(node, Edit::Kind::Delete) == nullptr) parts.push_back({node, false});
      if (marked(node, Edit::Kind::Delete, "node") != nullptr) add_parts(children_of(node), parts);
      add_inserted(node, "next-sibling", parts);
    }
  }

  std::vector<Part> parts_for(Item node) const {
    std::vector<Part> parts;
    add_parts({&node, 1}, parts);
    return parts;
  }

  void write(Item node, TreeBuilder& builder) {
    check_stack();
    frame_.run.tick();
    const Document& document = node.document();
    const bool is_renamed = marked(node, Edit::Kind::Rename) != nullptr;
    const Item new_name = Item::string(edit_.setting);
    const Sequence* update = marked(node, Edit::Kind::Update);
    const auto text = [&] {
      return update != nullptr ? join_string_values(*update) : document.string_value(node.pre());
    };
    switch (node_kind(node)) {
      case NodeKind::Document: builder.start_document(); break;
      case NodeKind::Element:
        builder.start_element(
            is_renamed ? computed_element_name({&new_name, 1}, {}) : node_name(node),
            is_renamed ? std::vector<NamespaceBinding>()
                       : document.in_scope_namespaces(node.pre()));
        break;
      case NodeKind::Attribute:
        return builder.attribute(
            is_renamed ? computed_attribute_name({&new_name, 1}, {}) : node_name(node), text());
      case NodeKind::Text: return builder.text(text());
      case NodeKind::Comment: return builder.comment(text());
      default: return builder.processing_instruction(node_name(node), text());
    }
    for (const Part& part : content_of(node)) {
      if (part.is_inserted) {
        builder.add(part.item);
      } else {
        write(part.item, builder);
      }
    }
    if (update != nullptr) builder.text(text());
    builder.end();
  }

  std::vector<Part> content_of(Item node) const {
    std::vector<Part> parts;
    add_parts(attributes_of(node), parts);
    add_inserted(node, "first-child", parts);
    if (const Sequence* sorted = marked(node, Edit::Kind::Reorder)) {
      add_parts(*sorted, parts);
    } else if (marked(node, Edit::Kind::Update) == nullptr) {
      add_parts(children_of(node), parts);
    }
    add_inserted(node, "last-child", parts);
    return parts;
  }

  const Edit& edit_;
  eval::Frame& frame_;
  std::map<std::pair<const Document*, Pre>, Sequence> marks_;
};

}  // namespace

const eval::Executable* compile_edit(eval::Compiler& compiler, const Term& term) {
  const Edit edit(compiler, term);
  return pattern::make_collection(
      compiler, term, edit.pattern.input().labels(term.statics().first(1)),
      [edit](eval::Frame& frame, pattern::Output& output) {
        return edit.pattern.for_each(frame, output, [&](const pattern::TreeMatches& found) {
          Editor editor(edit, frame);
          for (size_t i = 0; i < found.size(); ++i) {
            edit.pattern.bind(frame, found.tree, found[i]);
            editor.mark();
          }
          Sequence copies;
          for (const Item& root : found.roots) editor.copy(root, copies);
          return output.extend(found.tree, {copies});
        });
      });
}

}  // namespace xqopt::tax
