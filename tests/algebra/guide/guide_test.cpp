// Random paths on small documents whose elements nest in themselves.
#include <unistd.h>

#include <catch2/catch.hpp>
#include <set>

#include "algebra/guide/operators.h"
#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/checking/preparation.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/loading/translation.h"
#include "rules/engine/rewriting/optimizer.h"
#include "runtime/base/files.h"
#include "runtime/function/context.h"
#include "runtime/guide/guide_file.h"
#include "runtime/shred/shredder.h"

namespace xqopt {
namespace {

std::string nested_element(check::Random& random, int depth = 0) {
  constexpr const char* kNames[] = {"a", "a", "b", "b", "c", "p:a"};
  constexpr const char* kBetween[] = {"", "", "", "", "t&amp;", "<!--c-->"};
  const std::string name = random.pick(kNames);
  std::string text = "<" + name + (depth == 0 ? " xmlns:p='u'" : "");
  text += random.percent(33) ? " k='1'>" : ">";
  for (size_t n = depth < 4 ? random.below(3) + (depth < 2 ? 1 : 0) : 0; n > 0; --n) {
    text += nested_element(random, depth + 1);
    text += random.pick(kBetween);
  }
  return text + "</" + name + ">";
}

TEST_CASE("a guided plan gives what Core gives, errors included") {
  const std::string algebra = GENERATE("nal", "rel");
  const RuleSet rules = load_rules(algebra, {"default"});
  const Optimizer optimizer(rules);
  const char* const asked = std::getenv("XQOPT_GUIDE_PAIRS");
  std::set<std::string> fired;
  RewriteOptions options;
  options.on_firing = [&](const Firing& firing) { fired.insert(firing.rule->name); };
  check::Random random(1);
  for (int left = asked != nullptr ? std::stoi(asked) : 300; left > 0; --left) {
    const std::string xml = nested_element(random);
    const std::string query = check::path_query(random);
    const DocumentPtr document = parse_document(xml);
    DynamicContext context;
    context.context_item = document->node(0);
    const Plan core = read_query(make_source("<query>", query));
    const Plan start = guided::with_own_guides(translate(core, find_algebra(algebra)), context);
    const Plan plan = optimizer.optimize(start, options).plan();
    const check::Comparison comparison =
        check::compare(check::Runner(core), check::Runner(plan), context);
    // A rewrite may skip an error, but a guide must not drop a check that fails.
    const bool hides_error = comparison.before.error && !comparison.before.gave_up &&
                             check::Runner(plan).run(context).has_result();
    if (comparison || hides_error) {
      FAIL(query + "\n" + xml + "\n" + to_text(plan.root) + "\n" +
           comparison.describe("core", algebra));
    }
  }
  for (const char* rule : {"merge-steps-down", "fold-count", "remove-impossible-path"}) {
    CHECK(fired.contains(rule));
  }
}

/// Holds each streamed row to the node of the loaded document.
class ComparedRows final : public RowSink {
 public:
  explicit ComparedRows(const std::string& xml, std::string name)
      : name_(std::move(name)),
        document_(parse_document(xml)),
        guide(build_guide(*document_, &classes_)) {}

  void name(int32_t id, Name name) override {
    CHECK(id == named_++);
    names_[id] = name;
  }
  void declaration(int64_t, const NamespaceBinding&) override {}
  void node(const NodeRow& row) override {
    const Document& d = *document_;
    const auto pre = static_cast<Pre>(row.pre);
    std::optional<std::string_view> value;
    if (pre == 0) value = name_;
    if (d.kind(pre) > NodeKind::Element) value = d.string_value(pre);
    if (row.size == d.size(pre) && row.level == d.level(pre) && row.kind == d.kind(pre) &&
        static_cast<Pre>(row.parent) == d.parent(pre) && names_[row.name] == d.name(pre) &&
        row.guide == classes_[pre] && row.value == value) {
      agreeing_.insert(pre);
    }
    ++rows_;
  }
  bool all_agree() const { return agreeing_.size() == rows_ && rows_ == document_->node_count(); }

 private:
  std::string name_;
  DocumentPtr document_;
  std::vector<ClassId> classes_;
  std::map<int32_t, Name> names_;
  std::set<Pre> agreeing_;
  size_t rows_ = 0;
  int32_t named_ = 0;

 public:
  Guide guide;
};

TEST_CASE("streaming, the loaded document and the guide file agree") {
  std::string path = "/tmp/xqopt-guide-XXXXXX";
  ::close(::mkstemp(path.data()));
  check::Random random(1);
  for (int left = 50; left > 0; --left) {
    const std::string xml = nested_element(random);
    write_file(path, xml);
    ComparedRows loaded(xml, "a\"<.xml");
    const Guide guide = shred_file(path, "a\"<.xml", loaded);
    loaded.guide.document = guide.document;
    const std::string direct = load_guide(path).fingerprint();
    write_file(path, write_guide(guide));
    const bool agree = loaded.all_agree() && write_guide(loaded.guide) == write_guide(guide) &&
                       direct == guide.fingerprint() &&
                       write_guide(load_guide(path)) == write_guide(guide);
    if (!agree) FAIL(xml);
  }
  CHECK(::unlink(path.c_str()) == 0);
}

}  // namespace
}  // namespace xqopt
