// Constructors. A twig's tree is a row of slots in document order, and each slot gives pieces for
// each iteration: a node of its own, the end of an element, an atomic value, or a node to copy.
#include <fmt/core.h>

#include "algebra/rel/rel.sig.h"
#include "algebra/rel/sql/generator.h"
#include "algebra/rel/sql/store.h"
#include "algebra/rel/sql/trees.h"
#include "runtime/base/stack.h"
#include "runtime/document/tree_builder.h"

namespace xqopt::sql {

class Generator::Twig {
 public:
  Twig(Generator& generator, const Term& term)
      : generator_(generator),
        writer_(generator.writer_),
        dialect_(generator.dialect_),
        term_(term),
        loop_(generator.loop_of(term)) {}

  Block build() {
    const Term& tree = term_.operand(param::tree);
    if (!tree.is_apply() || !tree.op().has_trait("constructs")) {
      dialect_.refuse("a twig without a constructor at its root");
    }
    const Texts order = writer_.order_terms(loop_.rows, column_names(term_.operands(param::keys)));
    loop_.rows.columns["#tree"] = integer_value("row_number()" + Writer::over({}, order));
    writer_.renew(loop_.rows, "loop");
    Parent none;
    add(tree, none);
    writer_.renew(loop_.rows, "loop");

    Texts pieces;
    if (!fixed_.empty()) pieces.push_back(fixed_pieces());
    for (const Slot& slot : varying_) add_pieces(slot, pieces);
    shape_.first_pre = kFirstConstructed + (generator_.twigs_++ << kTwigBits);
    const Trees trees = build_trees(writer_, pieces, shape_);

    Block block = loop_.rows;
    const std::string alias = writer_.new_alias('r');
    writer_.join(
        block, trees.tops + ' ' + alias,
        {alias + ".tree = " + dialect_.unindexed(block["#tree"].sql()), alias + ".level = 0"},
        tree.is(op::Text));
    Value root = Value::of(Type::Node, alias + ".pre", tree.is(op::Text));
    root.stores = {trees.nodes};
    root.node_kinds = root_kinds_;
    block.columns[term_.operand(param::name).text()] = root;
    return block;
  }

 private:
  static constexpr int kTwigBits = 40;

  /// The element or document that is being filled.
  struct Parent {
    int slot = 0;
    int level = -1;
    int part = 0;  ///< Atomic values of one part are joined by spaces.
    bool is_document = false;
    std::string namespaces;
    bool has_children = false;
    std::set<uint32_t> attributes;
  };

  struct Slot {
    int number;
    Parent parent;
    int kind = kAtomicPiece;
    Name name;
    std::string namespaces;
    std::string name_column;   ///< The columns of the loop that hold a computed name
    std::string value_column;  ///< and the value, if any.
    Term items;                ///< For a slot of content.
  };

  Slot new_slot(const Parent& parent, int kind, Kinds kinds) {
    if (parent.level < 0) root_kinds_ = kinds;
    Slot slot{++slots_, parent, kind};
    slot.parent.attributes.clear();
    return slot;
  }

  /// A value stays valid while the loop changes only as one of its columns.
  std::string keep(const Value& value, std::string column = "") {
    if (column.empty()) column = fmt::format("#text_{}", ++texts_);
    loop_.rows.columns[column] = value;
    writer_.settle(loop_.rows, "loop");
    return column;
  }

  /// The string values of the items, joined by spaces; nothing for an empty sequence.
  Value joined_text(const Term& operand) {
    Scalars scalars(writer_, loop_.rows);
    const Content* content = loop_.content(operand);
    if (content == nullptr) return scalars.text(scalars.value(operand));
    return generator_.string_join(loop_.rows, *content, scalars.constant(Item::string(" ")));
  }

  std::string concatenated(Term::Span parts) {
    std::string column;
    for (const Term& part : parts) {
      std::string text = Scalars(writer_, loop_.rows).text_or_empty(joined_text(part));
      if (!column.empty()) text = fmt::format("({} || {})", loop_.rows[column].sql(), text);
      column = keep(Value::of(Type::String, text, false), column);
    }
    return column.empty() ? keep(Scalars(writer_, loop_.rows).constant(Item::string(""))) : column;
  }

  void check(const std::string& column, const char* test, const char* code, const char* message) {
    Scalars(writer_, loop_.rows)
        .fail_if(fmt::format(fmt::runtime(test), loop_.rows[column].sql(),
                             dialect_.pick("instr", "strpos")),
                 code, message);
    writer_.settle(loop_.rows, "loop");
  }

  void compute_name(const Term& term, Slot& slot) {
    std::vector<NamespaceBinding> bindings;
    for (const Term& text : term.statics()) {
      bindings.push_back(NamespaceBinding::parse(text.text()));
    }
    const Term& name = term.inputs()[0];
    Scalars scalars(writer_, loop_.rows);
    if (name.kind() == Term::Kind::String) {
      const Item items[] = {Item::string(name.text())};
      try {
        slot.name = slot.kind == kElementPiece     ? computed_element_name(items, bindings)
                    : slot.kind == kAttributePiece ? computed_attribute_name(items, bindings)
                                                   : computed_target(items);
      } catch (const Error& error) {
        scalars.fail_if("TRUE", error.code(), error.message());
        writer_.settle(loop_.rows, "loop");
      }
      return;
    }
    if (slot.kind == kInstructionPiece) {
      dialect_.refuse("a processing instruction with a computed target");
    }
    Value value;
    if (const Content* content = loop_.content(name)) {
      const auto [size, single] = generator_.count_and_single(loop_.rows, *content);
      value = only_if(size + " = 1", single);
    } else {
      value = scalars.value(name);
    }
    if (value.has(Type::AnyUri)) dialect_.refuse("a computed name of type xs:anyURI");
    const std::string text =
        scalars.text_or_empty(scalars.coerced(value, SequenceType::parse("xs:string")));
    slot.name_column =
        keep(Value::of(Type::String, scalars.failing("xq_local_name(" + text + ")"), false));
    // Without a prefix, all that the name's place gives it is the default namespace.
    if (slot.kind == kElementPiece) slot.name = resolve_name("_", bindings, true);
    if (slot.kind == kAttributePiece) {
      check(slot.name_column, "{0} = 'xmlns'", "XQDY0044", "an attribute is called xmlns");
    }
  }

  void add(const Term& term, Parent& parent) {
    check_stack();
    if (term.is(op::Sequence)) {
      for (const Term& part : term.inputs()) add(part, parent);
    } else if (term.is_any(op::Element, op::ComputedElement, op::Document)) {
      add_parent(term, parent);
    } else if (term.is_any(op::Attribute, op::ComputedAttribute)) {
      add_attribute(term, parent);
    } else if (term.is_apply() && term.op().has_trait("constructs")) {
      add_leaf(term, parent);
    } else {
      Slot slot = new_slot(parent, kAtomicPiece, 0);
      slot.items = term;
      shape_.has_text = parent.has_children = true;
      (term.kind() == Term::Kind::String ? fixed_ : varying_).push_back(slot);
    }
  }

  static void declare_prefix(Slot& slot, Name name) {
    if (name.prefix().empty() || name.prefix() == "xml") return;
    const std::string start = fmt::format("{}{}=", kNoXmlCharacter, name.prefix());
    if (slot.namespaces.find(start) == start.npos) slot.namespaces.append(start).append(name.uri());
  }

  void add_parent(const Term& term, Parent& parent) {
    const bool is_document = term.is(op::Document);
    parent.has_children = true;
    if (is_document && parent.level >= 0) {
      // Only its content is added. The empty text on each side keeps atomic values apart.
      Parent inner = parent;
      inner.is_document = shape_.has_text = true;
      fixed_.push_back(new_slot(parent, kTextPiece, 0));
      add(term[op::Document.content], inner);
      return fixed_.push_back(new_slot(parent, kTextPiece, 0));
    }
    Slot slot = new_slot(parent, is_document ? kDocumentPiece : kElementPiece,
                         is_document ? kinds::kDocument : kinds::kElement);

    if (term.is(op::ComputedElement)) compute_name(term, slot);
    if (term.is(op::Element)) {
      slot.name = Name::parse(term.operand(param::name).text());
      for (const Term& binding : term.statics().subspan(1)) {
        slot.namespaces.append(kNoXmlCharacter) += binding.text();
      }
    }
    declare_prefix(slot, slot.name);
    for (const Term& part : term.inputs()) {
      if (part.is(op::Attribute)) {
        declare_prefix(slot, Name::parse(part.operand(param::name).text()));
      }
    }
    if (slot.namespaces != parent.namespaces) slot.namespaces += parent.namespaces;
    (slot.name_column.empty() ? fixed_ : varying_).push_back(slot);
    Parent own{slot.number, parent.level + 1, 0, is_document, slot.namespaces};
    for (const Term& part : term.inputs().subspan(term.is(op::ComputedElement) ? 1 : 0)) {
      own.part = slots_;
      add(part, own);
    }
    fixed_.push_back(new_slot(own, kEndPiece, 0));
  }

  void add_attribute(const Term& term, Parent& parent) {
    Slot slot = new_slot(parent, kAttributePiece, kinds::kAttribute);
    const bool is_direct = term.is(op::Attribute);
    if (is_direct) slot.name = Name::parse(term[op::Attribute.name].text());
    if (!is_direct) compute_name(term, slot);
    if (slot.name == Name::parse("xml:id")) dialect_.refuse("a constructed xml:id");
    slot.value_column = concatenated(term.inputs().subspan(is_direct ? 0 : 1));
    if (parent.is_document) {
      check(slot.value_column, "TRUE", "XPTY0004", "a document cannot have an attribute");
    }
    shape_.checks_attributes |= parent.has_children || !slot.name ||
                                !parent.attributes.insert(slot.name.expanded().id()).second;
    varying_.push_back(slot);
  }

  void add_leaf(const Term& term, Parent& parent) {
    const int kind = term.is(op::Text)      ? kTextPiece
                     : term.is(op::Comment) ? kCommentPiece
                                            : kInstructionPiece;
    Slot slot = new_slot(parent, kind, kind == kTextPiece ? kinds::kText : kinds::kOtherNode);
    parent.has_children = true;
    shape_.has_text |= kind == kTextPiece;
    if (kind == kInstructionPiece) compute_name(term, slot);
    const std::string column = slot.value_column =
        kind == kTextPiece ? keep(joined_text(term.operand(param::value)))
                           : concatenated(term.inputs().last(1));
    if (kind == kCommentPiece) {
      check(column, "{1}({0} || '-', '--') > 0", "XQDY0072", "a comment holds -- or ends in -");
    }
    if (kind == kInstructionPiece) {
      check(column, "{1}({0}, '?>') > 0", "XQDY0026", "a processing instruction holds ?>");
      keep(Value::of(
               Type::String,
               fmt::format("ltrim({}, {})", loop_.rows[column].sql(), dialect_.quoted(" \t\r\n")),
               false),
           column);
    }
    varying_.push_back(slot);
  }

  Piece piece_of(const Slot& slot, const Block& block) const {
    const bool is_parent = slot.kind == kElementPiece || slot.kind == kDocumentPiece;
    return {.tree = block["#tree"].sql(),
            .slot = std::to_string(slot.number),
            .level = std::to_string(slot.parent.level + 1),
            .owner = std::to_string(slot.parent.slot),
            .part = std::to_string(slot.parent.part),
            .kind = std::to_string(slot.kind),
            .name = slot.name_column.empty() ? dialect_.quoted(slot.name.local())
                                             : block[slot.name_column].sql(),
            .uri = dialect_.quoted(slot.name.uri()),
            .prefix = dialect_.quoted(slot.name.prefix()),
            .namespaces = dialect_.quoted(slot.namespaces),
            .value = is_parent ? "NULL" : "''"};
  }

  /// The slots that are the same in all trees.
  std::string fixed_pieces() {
    Block block = loop_.rows;
    const std::string alias = writer_.new_alias('v');
    using Field = std::string Piece::*;
    constexpr Field kFields[] = {&Piece::slot,       &Piece::level, &Piece::owner, &Piece::part,
                                 &Piece::kind,       &Piece::name,  &Piece::uri,   &Piece::prefix,
                                 &Piece::namespaces, &Piece::value};
    Texts rows;
    for (const Slot& slot : fixed_) {
      Piece piece = piece_of(slot, block);
      if (slot.items) piece.value = dialect_.quoted(slot.items.text());
      Texts fields;
      for (const Field field : kFields) fields.push_back(piece.*field);
      rows.push_back('(' + joined(fields, ", ") + ')');
    }
    writer_.join(block, fmt::format("(VALUES\n    {}) {}", joined(rows, ",\n    "), alias), {});
    Piece piece{.tree = block["#tree"].sql()};
    for (size_t i = 0; i < std::size(kFields); ++i) {
      piece.*kFields[i] = fmt::format("{}.column{}", alias, i + 1);
    }
    return piece.select(block);
  }

  void add_pieces(const Slot& slot, Texts& pieces) {
    Block block = slot.items ? generator_.items_of(loop_, slot.items) : loop_.rows;
    Piece piece = piece_of(slot, block);
    if (!slot.items) {
      if (!slot.value_column.empty()) {
        const Value text = block[slot.value_column];
        block.where.push_back(text.present());
        if (!text.parts.empty()) piece.value = text.sql();
      }
      return pieces.push_back(piece.select(block));
    }
    const Value item = block["#item"];
    piece.position = block["#pos"].sql();
    if (item.has(Type::Node)) {
      for (const std::string& store : item.stores) add_copies(slot, block, piece, store, pieces);
    }
    if (const Value atomic = item.without(Type::Node); !atomic.parts.empty()) {
      block.where.push_back(atomic.present());
      piece.value = Scalars(writer_, block).text(atomic).sql();
      pieces.push_back(piece.select(block));
    }
  }

  void add_copies(const Slot& slot, Block block, const Piece& place, const std::string& store,
                  Texts& pieces) {
    const Value item = block["#item"];
    const auto copy_of = [&](const std::string& row) {
      Piece piece = place;
      piece.take_node(row, slot.parent.namespaces, dialect_);
      return piece;
    };
    const std::string row = writer_.new_alias('n');
    writer_.join(block, store + ' ' + row, {row + ".pre = " + dialect_.unindexed(item.sql())});
    Piece piece = copy_of(row);
    if ((item.node_kinds & kinds::kAttribute) != 0) {
      shape_.checks_attributes = true;
      if (slot.parent.is_document) {
        piece.value = fmt::format(
            "CASE {0}.kind WHEN 2 THEN xq_fail('XPTY0004', 'a document cannot have an attribute') "
            "ELSE {0}.value END",
            row);
      }
    }
    if ((item.node_kinds & (kinds::kElement | kinds::kDocument)) != 0) shape_.sources.insert(store);
    if ((item.node_kinds & kinds::kDocument) == 0) return pieces.push_back(piece.select(block));
    // A document gives way to its children, and to empty text in case it has none.
    Block documents = block;
    block.where.push_back(row + ".kind <> 6");
    pieces.push_back(piece.select(block));
    documents.where.push_back(row + ".kind = 6");
    Piece empty = place;
    empty.kind = std::to_string(kTextPiece);
    pieces.push_back(empty.select(documents));
    const std::string child = writer_.new_alias('n');
    writer_.join(documents, store + ' ' + child, {child + ".parent = " + row + ".pre"});
    pieces.push_back(copy_of(child).select(documents));
  }

  Generator& generator_;
  Writer& writer_;
  Dialect dialect_;
  Term term_;
  Loop loop_;
  int slots_ = 0;
  int texts_ = 0;
  std::vector<Slot> fixed_;
  std::vector<Slot> varying_;
  Kinds root_kinds_ = 0;
  TreeShape shape_;
};

Block Generator::twig(const Term& term) { return Twig(*this, term).build(); }

}  // namespace xqopt::sql
