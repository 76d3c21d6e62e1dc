#include "rules/check/documents.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace xqopt::check {
namespace {

XmlNode text_node(std::string value) { return {NodeKind::Text, {}, std::move(value)}; }
XmlNode document_of(XmlNode root) { return {NodeKind::Document, {}, "", {std::move(root)}}; }

/// The values of one document. There are few, so that keys meet and tie.
class Palette {
 public:
  Palette(const Hints& hints, Random& random)
      : hints_(hints), random_(random), is_whole_(random.percent(40)), is_odd_(random.percent(35)) {
    const bool all_numbers = random.percent(30);
    for (size_t n = random.between(2, 5); n > 0; --n) {
      numbers_.push_back(number());
      words_.push_back(all_numbers ? spelled(numbers_.back()) : word());
    }
  }

  std::string value_for(const Hints::Shape& shape) {
    if (is_odd_ && random_.percent(12)) {
      constexpr const char* kOdd[] = {"NaN", "NaN", "", "x", "INF", "-0", " "};
      return random_.pick(kOdd);
    }
    if (!shape.constants.empty() && random_.percent(shape.is_numeric ? 35 : 70)) {
      const std::string& constant = random_.pick(shape.constants);
      if (random_.percent(is_odd_ ? 50 : 85)) return constant;
      return shape.is_numeric ? spelled(near(std::strtod(constant.c_str(), nullptr)))
                              : variant(constant);
    }
    return shape.is_numeric ? spelled(random_.pick(numbers_)) : random_.pick(words_);
  }

 private:
  double near(double value) {
    constexpr double kSteps[] = {1, -1, 0.5, -0.5, 0.25, 0.6};
    return value + kSteps[random_.below(is_whole_ ? 2 : std::size(kSteps))];
  }

  double number() {
    constexpr double kCommon[] = {0, 1, 1, 2, 2, 3, 9, 10, -1, -2, 100};
    double value = random_.pick(kCommon);
    if (!hints_.numbers.empty() && random_.percent(50)) {
      value = random_.pick(hints_.numbers);
      // Where a comparison of computed values turns.
      const double other = random_.pick(hints_.numbers);
      const double derived[] = {-value, value + other, value - other, value * other, value / other};
      if (random_.percent(35)) value = random_.pick(derived);
    }
    if (random_.percent(30)) value = near(value);
    if (is_odd_ && !is_whole_ && random_.percent(10))
      value = 0.1 * static_cast<double>(random_.between(1, 3));
    if (!std::isfinite(value)) return 0;
    return is_whole_ ? std::round(value) + 0 : value;
  }

  std::string spelled(double value) {
    std::string text = fmt::format("{:.15g}", value);
    if (random_.percent(is_odd_ ? 60 : 92) || text.find_first_of("-e") != std::string::npos)
      return text;
    switch (random_.below(is_whole_ ? 3 : 5)) {
      case 0: return "0" + text;
      case 1: return " " + text + " ";
      case 2: return "+" + text;
      case 3: return text + "e0";
      default: return text + (text.find('.') == std::string::npos ? ".0" : "0");
    }
  }

  std::string word() {
    constexpr const char* kCommon[] = {"x", "y", "z", "X", "xy", "x y", "1", "2", "10", "é"};
    if (hints_.strings.empty() || random_.percent(55)) return random_.pick(kCommon);
    return random_.percent(60) ? random_.pick(hints_.strings)
                               : variant(random_.pick(hints_.strings));
  }

  /// A string that some careless comparison takes for `text`.
  std::string variant(const std::string& text) {
    std::string changed;
    switch (random_.below(8)) {
      case 0: return text + "x";
      case 1: return "x" + text;
      case 2: return " " + text + " ";
      case 3:
        return text + (random_.percent(50) ? " " : "") +
               random_.pick(hints_.strings.empty() ? std::set{text} : hints_.strings);
      case 4:
        for (const char c : text)
          changed += std::isalpha(c & 0xFF) != 0 && c > 0 ? static_cast<char>(c ^ 0x20) : c;
        return changed;
      case 5: return text.empty() || text.back() < 0 ? "" : text.substr(0, text.size() - 1);
      default:  // What a pattern's wildcards would match.
        for (const char c : text) {
          const bool is_special = c > 0 && std::ispunct(c) != 0;
          changed.append(is_special ? random_.below(3) : 1, is_special ? 'x' : c);
        }
        return changed;
    }
  }

  const Hints& hints_;
  Random& random_;
  bool is_whole_;  // No fractions, so that casts to integers pass.
  bool is_odd_;
  std::vector<double> numbers_;
  std::vector<std::string> words_;
};

class GuidedDocuments {
 public:
  GuidedDocuments(const Hints& hints, Random& random)
      : hints_(hints),
        random_(random),
        palette_(hints, random),
        missing_(random.percent(40) ? 5 : 30),
        repeated_(random.between(2, 9) * 10),
        single_leaves_(random.percent(50)),
        stray_(random.percent(50) ? 0 : random.between(1, 4) * 10) {
    for (const auto& [label, shape] : hints.shapes) {
      if (label.find_first_of("/@#?*") != 0) names_.push_back(label);
    }
    names_.emplace_back("other");
  }

  XmlNode input(const InputName& name, const std::string& label) {
    const Hints::Shape& shape = shape_of(label);
    if (name.role == InputName::Role::Variable && shape.children.empty() &&
        shape.descendants.empty())
      return text_node(palette_.value_for(shape));
    std::vector<std::string> roots;
    std::ranges::copy_if(shape.children, std::back_inserter(roots),
                         [](const std::string& child) { return child.find_first_of("@#?") != 0; });
    Hints::Labels below = shape.descendants;
    if (roots.empty() || random_.percent(40))
      below.insert(hints_.anywhere.begin(), hints_.anywhere.end());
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
      if (wanted >= 2 && wanted <= 30) return static_cast<size_t>(wanted) + random_.below(2);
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
    std::vector<std::string> wanted;
    for (const std::string& child : children) {
      if (!child.starts_with('@')) {
        // With no room left, paths still go on, but they neither branch nor circle.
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
                       : random_.percent(stray_ / 2 + (shape.constants.empty() ? 0 : 30)))
      node.children.push_back(text_node(palette_.value_for(shape)));
    for (const std::string& child : wanted) {
      const size_t share = room > wanted.size() ? (room - wanted.size()) / wanted.size() : 0;
      node.children.push_back(child_node(child, sought, depth + 1, share));
    }
    if (random_.percent(stray_ / 2)) {  // Text in pieces.
      node.children.push_back({NodeKind::Comment, {}, "c"});
      node.children.push_back(text_node(palette_.value_for(shape)));
    }
    return node;
  }

  void add_attribute(XmlNode& node, const std::string& label) {
    const Name name = Name::parse(std::string_view(label).substr(1));
    for (const XmlNode& other : node.children) {
      const bool clashes = !name.prefix().empty() && other.name.prefix() == name.prefix() &&
                           other.name.uri() != name.uri();
      if (clashes || other.name.expanded() == name.expanded()) return;
    }
    if (!name.prefix().empty() && name.prefix() == node.name.prefix() &&
        name.uri() != node.name.uri())
      return;
    node.children.push_back({NodeKind::Attribute, name, palette_.value_for(shape_of(label))});
  }

  XmlNode child_node(const std::string& label, const Hints::Labels& sought, size_t depth,
                     size_t room) {
    if (label == "#comment") return {NodeKind::Comment, {}, random_.percent(50) ? "x" : "1"};
    if (label.starts_with('?'))
      return {NodeKind::ProcessingInstruction, Name("", "", label.substr(1)), "x"};
    const auto twin = last_.find(label);
    if (twin != last_.end() && twin->second.size() < 20 && random_.percent(12)) return twin->second;
    return last_[label] = element(label, sought, depth, room);
  }

  const Hints& hints_;
  Random& random_;
  Palette palette_;
  // The character of this document, as percentages.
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
    if (random.percent(chance))
      node.children.push_back({NodeKind::Attribute, Name("", "", attribute), value});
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

}  // namespace

Sample guided_sample(const Hints& hints, const DynamicContext& base, Random& random) {
  GuidedDocuments documents(hints, random);
  std::vector<Sample::Part> parts;
  for (const auto& [input, label] : hints.inputs) {
    if (input.role == InputName::Role::Variable && base.variables.contains(input.name)) continue;
    for (size_t n = input.role == InputName::Role::Collection ? random.between(1, 2) : 1; n > 0;
         --n)
      parts.push_back({input, documents.input(input, label)});
  }
  return Sample(std::move(parts), base);
}

Sample plain_sample(Random& random) {
  const bool is_odd = random.percent(25);
  return Sample(
      {{{}, document_of(plain_element("r", random.percent(12) ? 1 : 0, is_odd, random))}});
}

}  // namespace xqopt::check
