#pragma once

#include <string>

#include "runtime/document/document.h"

namespace xqopt {

/// What the prolog says about constructors.
struct ConstructionMode {
  bool preserve_namespaces = true;
  bool inherit_namespaces = true;
  std::string base_uri;  ///< The static base URI; empty if there is none.
};

/// Builds one tree in the current heap by XQuery's rules for constructors. A builder is cheap: make
/// one on the stack for each outermost constructor, and pass it to the constructors directly
/// within, which then build in place. Other builders may come and go while this one is open.
///
///     TreeBuilder builder(mode);
///     builder.start_element(name);
///     builder.attribute(id, "7");
///     builder.content(items);
///     builder.end();
///     Item element = builder.finish();
///
/// No text is copied: it must lie in a document, a plan or the heap. An attribute, text, comment or
/// processing instruction outside every element is a tree of its own.
class TreeBuilder {
 public:
  /// `mode` must outlast the builder.
  explicit TreeBuilder(const ConstructionMode& mode);
  TreeBuilder(const TreeBuilder&) = delete;
  TreeBuilder& operator=(const TreeBuilder&) = delete;
  /// Discards the tree unless it was finished.
  ~TreeBuilder();

  void start_element(Name name, Namespaces declared = {});
  /// Within an element or document, only the content of the new document is added.
  void start_document();
  /// Ends the innermost open element or document.
  void end();

  void attribute(Name name, std::string_view value);
  void text(std::string_view value);
  void comment(std::string_view value);
  void processing_instruction(Name target, std::string_view value);

  /// One enclosed expression: copies nodes, and joins adjacent atomic values by a space.
  void content(Items items) {
    for (const Item item : items) add(item);
    end_part();
  }
  /// content() an item at a time: add() each, then end_part().
  void add(Item item);
  void end_part() { after_atomic_ = false; }

  /// The root. Everything that was started must have ended.
  Item finish();

 private:
  struct Buffers;
  friend class Forest;

  Pre append(NodeKind kind, Name name, std::string_view value);
  void flush_text();
  void copy_node(const Document& source, Pre pre);
  void copy_element(const Document& source, Pre pre);
  void copy_namespaces(const Document& source, Pre pre, Pre copy);
  void copy_id_marks(const Document& source, Pre pre, Pre copy);
  void check_attribute_place(Name name);
  Name bind_attribute_prefix(Name name);

  const ConstructionMode& mode_;
  Buffers& workspace_;
  Document& store_;
  Pre root_;
  Pre open_ = Document::kNone;
  uint32_t level_ = 0;
  bool after_atomic_ = false;
  bool finished_ = false;
};

/// The name of a computed constructor from the value of its name expression, with all the checks.
/// `namespaces` are the statically known ones.
Name computed_element_name(Items value, Namespaces namespaces);
Name computed_attribute_name(Items value, Namespaces namespaces);
Name computed_target(Items value);

}  // namespace xqopt
