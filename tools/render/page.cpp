// The page holds each box once, however many steps have it, and its script lays out the two plans
// that are on the screen. page/data.js describes the data.

#include "tools/render/page.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "rules/engine/loading/proof_status.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "tools/render/diagram.h"

namespace xqopt::render {
namespace {

using Json = nlohmann::json;

constexpr size_t kLongestBinding = 240;
constexpr size_t kMostPageBoxes = 1'000'000;
/// A column's type takes a walk down the plan to find, so a long history gives only the names.
constexpr size_t kMostTypedBoxes = 20'000;

/// With no `<` in it, no text of the user's can end the script element.
std::string for_script(const Json& json) {
  std::string text;
  for (const char c : json.dump(-1, ' ', false, Json::error_handler_t::replace)) {
    c == '<' ? text += "\\u003c" : text += c;
  }
  return text;
}

/// Values that many boxes have in common, each kept once.
template <typename Key>
struct Pool {
  Json values = Json::array();
  std::unordered_map<Key, size_t> numbers;

  template <typename Make>
  size_t number(const Key& key, const Make& make) {
    const auto [entry, is_new] = numbers.emplace(key, values.size());
    if (is_new) values.push_back(make());
    return entry->second;
  }
};

Json lines_json(const Text& text, size_t columns) {
  Json lines = Json::array();
  for (const Text& line : wrap(text, columns)) {
    Json& spans = lines.emplace_back(Json::array());
    for (const Span& span : line) {
      spans.push_back(span.style == Span::Style::Reference ? Json(span.link)
                      : span.style == Span::Style::Quiet   ? Json{{"quiet", span.text}}
                                                           : Json(span.text));
    }
  }
  return lines;
}

Json patterns_json(const std::vector<PatternNode>& nodes) {
  Json all = Json::array();
  for (const PatternNode& node : nodes) {
    all.push_back({{"lines", lines_json(node.label, kPatternColumns)},
                   {"edge", node.edge},
                   {"mark", node.mark},
                   {"emphasized", node.emphasized},
                   {"children", patterns_json(node.children)}});
  }
  return all;
}

std::string properties_text(const Occurrence& occurrence, bool with_types) {
  const Term& term = occurrence.term();
  const Facts& facts = occurrence.facts();
  const Count count = facts.count();
  std::string text = "result\t";
  if (sort_name(term) == sorts::kItems) {
    text += facts.items.describe();
  } else {
    static constexpr std::string_view kCounts[2][3] = {{"empty", "at most one", "any number"},
                                                       {"", "exactly one", "at least one"}};
    text += fmt::format("{}: {}", sort_name(term), kCounts[count.least][count.most]);
  }
  const auto add_variables = [&](std::string_view title, const VariableSet& variables, bool typed) {
    for (std::string lead = fmt::format("\n{}\t", title); const Term& name : variables.by_name()) {
      text += std::exchange(lead, typed ? "; " : ", ") + printable(to_line(name));
      if (typed) text += ": " + facts.columns.find(name).value.describe();
    }
  };
  add_variables("columns", term.columns(), with_types);
  add_variables("free variables", term.free_variables(), false);
  return text + fmt::format("\nconstructs nodes\t{}\nmay fail\t{}", facts.constructs ? "yes" : "no",
                            facts.may_fail ? "yes" : "no");
}

/// A variable that stands for an operator, as in `?op@Class(...)`, is bound to the whole term.
std::string binding_text(const Rule& rule, const std::string& name, const Term& value) {
  const bool is_operator = std::ranges::any_of(std::string_view("@[{("), [&](char next) {
    return rule.range.text().find(name + next) != std::string_view::npos;
  });
  return is_operator && value.is_apply() ? value.op().name : to_line(value, kLongestBinding);
}

class PageData {
 public:
  explicit PageData(SourcePtr query) : query_(std::move(query)) {}

  void add(const History& history) {
    const Signature& signature = *history.start.signature;
    Analysis analysis(inference_of(signature.name));
    numbers_.clear();  // Algebras share scalar terms, but not what is known of them.
    described_.clear();
    Json steps = Json::array();
    Json phases = Json::array();
    add_boxes(history.start, analysis);
    Term last = history.start.root;
    Term phase_start = last;
    size_t first_of_phase = 1;
    for (const Firing& firing : history.firings) {
      add_boxes(firing.plan, analysis);
      steps.push_back(step(firing, std::exchange(last, firing.plan.root)));
      if (&firing != &history.firings.back() && (&firing)[1].phase == firing.phase) continue;
      phases.push_back({{"name", firing.phase},
                        {"first", std::exchange(first_of_phase, steps.size() + 1)},
                        {"last", steps.size()},
                        {"change", change(std::exchange(phase_start, last), last)}});
    }

    histories_.push_back({{"name", history.name.empty() ? signature.name : history.name},
                          {"title", title_of(signature)},
                          {"start", numbers_.at(history.start.root)},
                          {"end", numbers_.at(last)},
                          {"steps", std::move(steps)},
                          {"phases", std::move(phases)},
                          {"runs", runs(history)}});
  }

  Json add(const SearchView& search) {
    Analysis analysis(inference_of(search.plans[0].plan.signature->name));
    Json plans = Json::array();
    for (const SearchView::Entry& entry : search.plans) {
      add_boxes(entry.plan, analysis);
      plans.push_back({{"rank", entry.rank},
                       {"parent", entry.parent},
                       {"step", entry.step},
                       {"trace", entry.trace},
                       {"root", numbers_.at(entry.plan.root)},
                       {"notes", notes_json(entry.notes)}});
    }
    return {{"plans", std::move(plans)},
            {"table", search.table},
            {"summary", search.summary},
            {"fixpoint", search.fixpoint},
            {"drawn", search.drawn}};
  }

  Json finish(const Table& comparison) && {
    return {{"name", query_->name},
            {"query", query_->text},
            {"comparison", comparison},
            {"histories", std::move(histories_)},
            {"boxes", std::move(boxes_)},
            {"faces", std::move(faces_.values)},
            {"operators", std::move(operators_.values)},
            {"properties", std::move(properties_.values)},
            {"places", std::move(places_.values)},
            {"rules", std::move(rules_.values)}};
  }

 private:
  size_t face_number(const Box& box) {
    const Operator* op = box.term.is_apply() ? &box.term.op() : nullptr;
    std::string key = fmt::format("{} {} ", box.face, op == nullptr ? -1 : op->index);
    for (const Link& link : box.links) key += link.dependent ? 'd' : link.numbered ? 'n' : 'i';
    for (const Span& span : box.label) key += std::to_string(span.link);
    return faces_.number(key, [&] {
      Json links = Json::array();
      for (const Link& link : box.links) {
        links.push_back({{"dependent", link.dependent}, {"numbered", link.numbered}});
      }
      const size_t declaration = operators_.number(op, [&] {
        return Json{{"declaration", op == nullptr ? "" : op->declaration()},
                    {"doc", op == nullptr ? "" : op->doc}};
      });
      return Json{{"symbol", common_glyphs(box.symbol)},
                  {"named", is_name(box.symbol)},
                  {"lines", lines_json(box.label, kLabelColumns)},
                  {"full", box.full_label},
                  {"patterns", patterns_json(box.patterns)},
                  {"links", std::move(links)},
                  {"outside", box.outside},
                  {"repeated", box.repeated},
                  {"operator", declaration}};
    });
  }

  size_t place_number(const SourceRange& range) {
    const std::string key = fmt::format("{} {} {}", static_cast<const void*>(range.source.get()),
                                        range.begin, range.end);
    return places_.number(key, [&] {
      const bool in_query = range.source == query_;
      return Json{{"text", range ? range.place() : ""},
                  {"begin", in_query ? range.begin : 0},
                  {"end", in_query ? range.end : 0}};
    });
  }

  /// Gives a number to each box of the plan that is new.
  size_t add_box(const Term& term, const SourceMap& places) {
    if (const auto known = numbers_.find(term); known != numbers_.end()) return known->second;
    check_stack();
    const Box& box = diagrams_.box(term);
    Json entry = {face_number(box), place_number(box.repeated ? SourceRange() : places.find(term)),
                  -1};
    for (const Link& link : box.links) entry.push_back(add_box(link.target, places));
    if (boxes_.size() >= kMostPageBoxes) {
      throw LimitError(
          fmt::format("the page would hold more than {} boxes; try --stop-after", kMostPageBoxes));
    }
    boxes_.push_back(std::move(entry));
    return numbers_[term] = boxes_.size() - 1;
  }

  /// A box has the properties that it had where it first stood.
  void describe(const Occurrence& occurrence) {
    const Term& term = occurrence.term();
    if (!term.is_apply() || !described_.insert(term).second) return;
    check_stack();
    for (size_t i = 0; i < term.children().size(); ++i) describe(Occurrence(occurrence, i));
    const auto number = numbers_.find(term);
    if (number == numbers_.end()) return;
    const std::string text = properties_text(occurrence, numbers_.size() < kMostTypedBoxes);
    boxes_[number->second][2] = properties_.number(text, [&] { return text; });
  }

  void add_boxes(const Plan& plan, Analysis& analysis) {
    add_box(plan.root, *plan.places);
    describe(Occurrence(analysis, plan.root));
  }

  Json change(const Term& before, const Term& after) {
    const auto differences = [&](const Term& plan, const Term& other) {
      std::vector<size_t> numbers;
      for (const Box* box : diagrams_.differences(plan, other)) {
        numbers.push_back(numbers_.at(box->term));
      }
      std::ranges::sort(numbers);
      return numbers;
    };
    return {{"before", numbers_.at(before)},
            {"after", numbers_.at(after)},
            {"removed", differences(before, after)},
            {"added", differences(after, before)}};
  }

  Json step(const Firing& firing, const Term& before) {
    const Rule& rule = *firing.rule;
    Json bindings = Json::array();
    for (const auto& [name, value] : firing.bindings) {
      if (value) bindings.push_back(Json::array({name, binding_text(rule, name, value)}));
    }
    const size_t number = rules_.number(&rule, [&] {
      return Json{{"name", rule.name},
                  {"doc", rule.doc},
                  {"text", rule.range.text()},
                  {"origin", rule.origin()},
                  {"proof", recorded_proof(rule, firing.plan.signature->name)}};
    });
    return {{"rule", number},
            {"bindings", std::move(bindings)},
            {"change", change(before, firing.plan.root)}};
  }

  Json notes_json(const Notes& notes) const {
    Json all = Json::object();
    for (const auto& [term, note] : notes) {
      if (const auto number = numbers_.find(term); number != numbers_.end()) {
        all[std::to_string(number->second)] = {{"text", note.text}, {"share", note.share}};
      }
    }
    return all;
  }

  Json runs(const History& history) const {
    Json all = Json::array();
    for (const PlanNotes& run : history.runs) {
      all.push_back({{"plan", numbers_.at(run.plan)},
                     {"summary", run.summary},
                     {"gain", run.gain},
                     {"notes", notes_json(run.notes)}});
    }
    return all;
  }

  SourcePtr query_;
  Diagrams diagrams_;
  std::unordered_map<Term, size_t> numbers_;
  std::unordered_set<Term> described_;
  Json boxes_ = Json::array();
  Json histories_ = Json::array();
  Pool<std::string> faces_;
  Pool<std::string> properties_;
  Pool<std::string> places_;
  Pool<const Operator*> operators_;
  Pool<const Rule*> rules_;
};

}  // namespace

std::string to_page(const SourcePtr& query, std::span<const History> histories,
                    const Table& comparison) {
  PageData data(query);
  for (const History& history : histories) data.add(history);
  const std::string json = for_script(std::move(data).finish(comparison));
  const std::string script =
      page_script({"data.js", "layout.js", "boxes.js", "pane.js", "details.js", "main.js"});
  return filled_frame("page.html", {{"/* page.css */", page_source("page.css")},
                                    {"\"the data\"", json},
                                    {"/* the modules */", script}});
}

std::string to_page(const SourcePtr& query, const SearchView& search) {
  PageData data(query);
  Json plans = data.add(search);
  Json all = std::move(data).finish({});
  all["search"] = std::move(plans);
  const std::string script =
      page_script({"data.js", "layout.js", "boxes.js", "pane.js", "details.js", "explore.js"});
  const std::string plot = search.plot.empty()
                               ? html_element("p", "No plan has run. --measure runs the cheapest.")
                               : html_figure(search.plot, "estimates.svg");
  return filled_frame("explore.html",
                      {{"/* page.css */", page_source("page.css")},
                       {"<!-- the graph -->", html_figure(search.graph, "space.svg")},
                       {"<!-- the plot -->", plot},
                       {"\"the data\"", for_script(all)},
                       {"/* the modules */", script}});
}

}  // namespace xqopt::render
