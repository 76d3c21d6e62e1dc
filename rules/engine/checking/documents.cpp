#include "rules/engine/checking/documents.h"

#include <algorithm>

#include "rules/engine/checking/irregularities.h"
#include "rules/engine/checking/palette.h"
#include "runtime/value/characters.h"

namespace xqopt::check {
namespace {

XmlNode text_node(std::string value) { return {NodeKind::Text, {}, std::move(value)}; }
XmlNode document_of(XmlNode root) { return {NodeKind::Document, {}, "", {std::move(root)}}; }

class GuidedDocuments {
 public:
  GuidedDocuments(const Hints& hints, const ValuePool& pool, size_t edge_percent, Random& random)
      : hints_(hints),
        random_(random),
        palette_(hints, pool, edge_percent, random),
        missing_(random.percent(40) ? 5 : 30),
        repeated_(random.between(2, 9) * 10),
        single_leaves_(random.percent(50)),
        stray_(random.percent(50) ? 0 : random.between(1, 4) * 10) {
    for (const auto& [label, shape] : hints.shapes) {
      if (label.find_first_of("/@#?*") != 0) names_.push_back(label);
    }
    names_.emplace_back("other");
    // A string may be what name() is compared with.
    if (hints.shapes.contains("*") && random.percent(50)) {
      for (const std::string& text : hints.shapes.at("*").constants) {
        if (is_ncname(text)) names_.push_back(text);
      }
    }
  }

  XmlNode input(const InputName& name, const std::string& label) {
    const Hints::Shape& shape = shape_of(label);
    if (name.role == InputName::Role::Variable && shape.children.empty() &&
        shape.descendants.empty()) {
      return text_node(palette_.value_for(shape));
    }
    std::vector<std::string> roots;
    std::ranges::copy_if(shape.children, std::back_inserter(roots),
                         [](const std::string& child) { return child.find_first_of("@#?") != 0; });
    Hints::Labels below = shape.descendants;
    if (roots.empty() || random_.percent(40)) {
      below.insert(hints_.anywhere.begin(), hints_.anywhere.end());
    }
    if (roots.empty() || random_.percent(4)) roots = {random_.percent(75) ? "root" : "*"};
    return document_of(element(random_.pick(roots), below, 0, random_.between(8, 90)));
  }

 private:
  static constexpr size_t kDeepest = 14;

  const Hints::Shape& shape_of(const std::string& label) const {
    static const Hints::Shape none;
    const auto found = hints_.shapes.find(label);
    return found == hints_.shapes.end() ? none : found->second;
  }

  size_t how_many(const std::string& label) {
    if (random_.percent(missing_)) return 0;
    if (!hints_.numbers.empty() && random_.percent(6)) {
      // As many as a position or a count in the plans asks for.
      const double wanted = random_.pick(hints_.numbers);
      if (wanted >= 2 && wanted <= 30) {
        return static_cast<size_t>(wanted) * (random_.percent(20) ? 2 : 1) + random_.below(2);
      }
    }
    if (single_leaves_ && shape_of(label).children.empty() && random_.percent(85)) return 1;
    return random_.percent(repeated_) ? random_.between(2, 4) : 1;
  }

  /// `room` is about how many elements it may have below. `sought` are those that some descendant
  /// step looks for here.
  XmlNode element(std::string label, Hints::Labels sought, size_t depth, size_t room) {
    const bool is_any = label == "*" || random_.percent(30);
    if (label == "*") label = random_.pick(names_);
    const Hints::Shape& shape = shape_of(label);
    Hints::Labels children = shape.children;
    for (const std::string& child : shape_of("*").children) {
      if (is_any || child.starts_with('@')) children.insert(child);
    }
    if (depth == 0) children.insert(sought.begin(), sought.end());
    sought.insert(shape.descendants.begin(), shape.descendants.end());
    children.insert(shape.descendants.begin(), shape.descendants.end());

    XmlNode node{NodeKind::Element, Name::parse(label)};
    if (depth > 0 && node.name.uri().empty() && random_.percent(stray_ / 10)) {
      node.name = Name("urn:other", "o", node.name.local());
    }
    std::vector<std::string> wanted;
    for (const std::string& child : children) {
      if (!child.starts_with('@')) {
        // With no room left, each path of the hints still gets one element a step, so that it finds
        // some.
        const size_t count =
            room > 0 ? how_many(child)
                     : child != label && child != "*" && random_.percent(depth < 5 ? 75 : 40);
        wanted.insert(wanted.end(),
                      depth < kDeepest && (room > 0 || ++overdraft_ < 150) ? count : 0, child);
      } else if (!random_.percent(missing_)) {
        add_attribute(node, child);
      }
    }
    if (room > 0 && depth < kDeepest) {
      if (!sought.empty() && random_.percent(30)) wanted.push_back(random_.pick(sought));
      if (!sought.empty() && depth < 2 && random_.percent(40)) wanted.insert(wanted.end(), 2, "*");
      if (random_.percent(stray_)) wanted.push_back(random_.percent(50) ? label : "*");
    }
    if (random_.percent(60)) random_.shuffle(wanted);
    if (wanted.empty() ? !random_.percent(missing_)
                       : random_.percent(stray_ / 2 + (shape.constants.empty() ? 0 : 30))) {
      node.children.push_back(text_node(palette_.value_for(shape)));
    }
    for (const std::string& child : wanted) {
      const size_t share = room > wanted.size() ? (room - wanted.size()) / wanted.size() : 0;
      node.children.push_back(child_node(child, sought, depth + 1, share));
    }
    if (random_.percent(stray_ / 2)) break_up_text(node, palette_.value_for(shape));
    return node;
  }

  /// Makes the string value more than one text node: the last text is split, or `more` is added.
  void break_up_text(XmlNode& node, std::string more) {
    if (!node.children.empty() && node.children.back().kind == NodeKind::Text &&
        random_.percent(60)) {
      std::string& text = node.children.back().value;
      const size_t middle = text.size() / 2;
      if (middle > 0 && (text[middle] & 0x80) == 0) {
        more = text.substr(middle);
        text.resize(middle);
      }
    }
    if (random_.percent(50)) {
      return node.children.push_back(
          {NodeKind::Element, Name("", "", "other"), "", {text_node(std::move(more))}});
    }
    node.children.push_back({NodeKind::Comment, {}, "c"});
    node.children.push_back(text_node(std::move(more)));
  }

  void add_attribute(XmlNode& node, const std::string& label) {
    const Name name = Name::parse(std::string_view(label).substr(1));
    for (const XmlNode& other : node.children) {
      if (other.name.expanded() == name.expanded()) return;
    }
    node.children.push_back({NodeKind::Attribute, name, palette_.value_for(shape_of(label))});
  }

  XmlNode child_node(const std::string& label, const Hints::Labels& sought, size_t depth,
                     size_t room) {
    if (label == "#comment") return {NodeKind::Comment, {}, random_.percent(50) ? "x" : "1"};
    if (label.starts_with('?')) {
      return {NodeKind::ProcessingInstruction, Name("", "", label.substr(1)), "x"};
    }
    const auto twin = last_.find(label);
    if (twin != last_.end() && twin->second.size() < 20 && random_.percent(12)) return twin->second;
    return last_[label] = element(label, sought, depth, room);
  }

  const Hints& hints_;
  Random& random_;
  Palette palette_;
  // Chosen once for each document, so that some are regular and some are not: the chances, in
  // percent, that a child is missing, is repeated, or is one that no path asks for.
  size_t missing_;
  size_t repeated_;
  bool single_leaves_;
  size_t stray_;
  size_t overdraft_ = 0;
  std::vector<std::string> names_;
  std::map<std::string, XmlNode> last_;
};

XmlNode plain_element(const char* name, int depth, bool is_odd, Random& random) {
  constexpr const char* kNames[] = {"a", "a", "b", "b", "c"};
  constexpr const char* kNumbers[] = {"1", "1", "2", "2", "3", "0", "01", "1.0", "10", "NaN"};
  constexpr const char* kTexts[] = {"1", "2", "x", "y", ""};
  const auto number = [&] { return kNumbers[random.below(is_odd ? std::size(kNumbers) : 6)]; };
  XmlNode node{NodeKind::Element, Name("", "", name)};
  const auto add = [&](const char* attribute, size_t chance, const char* value) {
    if (random.percent(chance)) {
      node.children.push_back({NodeKind::Attribute, Name("", "", attribute), value});
    }
  };
  add("k", 85, number());
  add("v", 65, number());
  add("t", 50, random.pick(kTexts));
  const size_t count = depth == 0                                          ? random.between(2, 5)
                       : depth < 3 && random.percent(depth == 1 ? 65 : 25) ? random.between(1, 3)
                                                                           : 0;
  if (random.percent(count == 0 ? 80 : 10)) node.children.push_back(text_node(number()));
  for (size_t i = 0; i < count; ++i) {
    XmlNode child = i > 0 && random.percent(12)
                        ? node.children.back()
                        : plain_element(random.pick(kNames), depth + 1, is_odd, random);
    node.children.push_back(std::move(child));
  }
  return node;
}

/// Gives a tree of plain_element() the values of `pool`, and some of its elements one of `names`.
void refill(XmlNode& node, const std::vector<Name>& names, const ValuePool& pool, Random& random) {
  if (node.kind == NodeKind::Element && !names.empty() && random.percent(50)) {
    node.name = random.pick(names);
  }
  if (node.kind == NodeKind::Attribute || node.kind == NodeKind::Text) {
    const bool is_any_text = node.name.local() == "t" && random.percent(70);
    node.value = pool.text(is_any_text ? Domain::String : pool.text_domain(), random);
  }
  for (size_t i = 0; i < node.children.size(); ++i) {
    refill(node.children[i], names, pool, random);
    if (i > 0 && node.children[i].kind == NodeKind::Element &&
        node.children[i - 1].kind == NodeKind::Element && random.percent(10)) {
      node.children[i] = node.children[i - 1];
    }
  }
}

XmlNode edge_document(int depth, const Hints& hints, const ValuePool& pool, Random& random) {
  std::vector<Name> names;
  if (random.percent(70)) {
    for (const std::string& name : hints.names) names.push_back(Name::parse(name));
    for (const std::string& text : hints.strings) {
      if (is_ncname(text)) names.emplace_back("", "", text);
    }
  }
  XmlNode document = document_of(plain_element("r", depth, false, random));
  refill(document, names, pool, random);
  if (!names.empty() && random.percent(50)) {
    // A name test may be meant for an attribute.
    for (XmlNode& child : document.children[0].children) {
      const Name name = random.pick(names);
      if (child.kind != NodeKind::Element || name.local() == "xmlns") continue;
      std::erase_if(child.children, [&](const XmlNode& old) {
        return old.kind == NodeKind::Attribute && old.name == name;
      });
      child.children.push_back({NodeKind::Attribute, name, pool.text(pool.text_domain(), random)});
    }
  }
  if (random.percent(pool.lead() == Domain::Node ? 95 : 35)) {
    add_irregularities(document, hints, pool, random);
  }
  return document;
}

std::vector<Sample::Part> guided_parts(const Hints& hints, const DynamicContext& base,
                                       GuidedDocuments documents, Random& random) {
  std::vector<Sample::Part> parts;
  for (const auto& [input, label] : hints.inputs) {
    if (input.role == InputName::Role::Variable && base.variables.contains(input.name)) continue;
    for (size_t n = input.role == InputName::Role::Collection ? random.between(1, 2) : 1; n > 0;
         --n) {
      parts.push_back({input, documents.input(input, label)});
    }
  }
  return parts;
}

}  // namespace

Sample guided_sample(const Hints& hints, const DynamicContext& base, Random& random) {
  Random for_pool(Random(random).next());
  const ValuePool pool(hints, for_pool);
  return Sample(guided_parts(hints, base, {hints, pool, 0, random}, random), base);
}

Sample guided_edge_sample(const Hints& hints, const DynamicContext& base, Random& random) {
  constexpr size_t kEdgePercents[] = {0, 25, 60, 100, 100, 100};
  const ValuePool pool(hints, random);
  const size_t edge_percent = random.pick(kEdgePercents);
  std::vector<Sample::Part> parts =
      guided_parts(hints, base, {hints, pool, edge_percent, random}, random);
  for (Sample::Part& part : parts) {
    if (part.tree.kind != NodeKind::Document) continue;
    // Two documents that are equal, though their nodes are not the same.
    if (parts[0].tree.kind == NodeKind::Document && random.percent(15)) {
      part.tree = XmlNode(parts[0].tree);
    } else if (edge_percent == 0 || random.percent(35)) {
      add_irregularities(part.tree, hints, pool, random);
    }
  }
  return Sample(std::move(parts), base);
}

Sample edge_sample(const Hints& hints, const ValuePool& pool, Random& random) {
  XmlNode first = edge_document(random.percent(12) ? 1 : 0, hints, pool, random);
  XmlNode second = random.percent(15) ? first : edge_document(1, hints, pool, random);
  return Sample({{{}, std::move(first)},
                 {{InputName::Role::Document, std::string(kSecondDocument)}, std::move(second)}});
}

Sample plain_sample(Random& random) {
  const bool is_odd = random.percent(25);
  return Sample(
      {{{}, document_of(plain_element("r", random.percent(12) ? 1 : 0, is_odd, random))}});
}

}  // namespace xqopt::check
