// Measuring a workload. parts/benchmark_report.h presents what comes of it.

#include <fmt/core.h>

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/guide/operators.h"
#include "runtime/base/file_guard.h"
#include "tools/api/bench.h"
#include "tools/api/parts/contest.h"
#include "tools/api/parts/gains.h"
#include "tools/api/parts/listening.h"
#include "tools/api/parts/workload.h"

namespace xqopt::api {
namespace {

class Benchmarking {
 public:
  Benchmarking(const std::vector<Input>& inputs, const BenchmarkOptions& options)
      : options_(options) {
    if (options.runs == 0 || !(options.time_limit > 0)) {
      throw xqopt::Error("", "a benchmark needs at least one run, and a time limit above 0");
    }
    const std::vector<Input> queries = parts::listed_queries(inputs);
    choose_rules(inputs);
    for (const Input& query : queries) read_query(query);
    choose_documents(inputs);
  }

  Benchmark run() && {
    for (size_t document = 0; document < result_.documents.size(); ++document) measure_on(document);
    parts::add_summaries(result_);
    return std::move(result_);
  }

 private:
  struct Query {
    std::vector<parts::Translated> inputs;  ///< One for each rule set...
    std::string fault;                      ///< ...unless it cannot be read.
  };

  /// A fault in any rule set ends the benchmark before it starts.
  void choose_rules(const std::vector<Input>& inputs) {
    choices_.emplace_back(options_);
    const RuleSet tested = choices_[0].load();
    for (const RulePtr& rule : tested.rules) result_.rules.push_back({rule->name});
    for (const std::string& name : options_.only) {
      for (const RulePtr& rule : parts::rules_named(tested, name)) only_.push_back(rule->name);
    }
    std::vector<RuleSetChoice> against = options_.against;
    if (against.empty()) {
      against.emplace_back();
      for (const std::string& file : parts::files_beside(inputs, ".rules")) {
        const auto is_it = [&](const std::string& loaded) { return is_same_file(loaded, file); };
        if (std::ranges::none_of(tested.files, is_it)) against.push_back({{file}});
      }
    }
    for (const RuleSetChoice& set : against) {
      choices_.emplace_back(parts::with_rule_set(options_, set)).load(choices_[0].algebra());
    }
    for (const auto& choice : choices_) {
      result_.rule_sets.push_back(parts::rule_set_name(choice.options()));
    }
  }

  void read_query(const Input& input) {
    parts::show_progress("reading " + input.name);
    const SourcePtr source = parts::source_of(input, options_.strict);
    result_.queries.push_back(input.name);
    Query& query = queries_.emplace_back();
    try {
      query.inputs.push_back(parts::translate_input(source, choices_[0]));
      const Listener nobody;  // The query's warnings have been given.
      const parts::Listening listening(nobody);
      for (const parts::RuleChoice& choice : std::span(choices_).subspan(1)) {
        RuleOptions other = choice.options();
        other.algebra = query.inputs[0].plan.signature->designation();
        query.inputs.push_back(parts::translate_input(source, parts::RuleChoice(other)));
      }
    } catch (const xqopt::Error& error) {
      query = {{}, error.report()};
    }
  }

  void choose_documents(const std::vector<Input>& inputs) {
    const auto reads_context = [](const Query& query) {
      return !query.inputs.empty() &&
             std::ranges::any_of(guided::documents_read(query.inputs[0].plan),
                                 [](const xqopt::Term& read) { return read.is(op::Context); });
    };
    std::vector<std::string> paths = options_.documents;
    if (options_.context.file) paths.push_back(*options_.context.file);
    if (paths.empty() && !options_.context.xml && std::ranges::any_of(queries_, reads_context)) {
      paths = parts::files_beside(inputs, ".xml");
    }
    result_.documents = parts::listed_documents(paths);
    if (!paths.empty() && options_.context.xml) {
      throw xqopt::Error("", "a document that is given as text must be the only one");
    }
    if (paths.empty()) result_.documents.emplace_back();
    for (const std::string& guide : options_.guides) FileGuard::note_input(guide);
  }

  /// A document that is named as a guide is the guide of no other.
  BenchmarkOptions options_for(const std::string& document) const {
    BenchmarkOptions own = options_;
    if (!document.empty()) own.context.file = document;
    std::erase_if(own.guides, [&](const std::string& guide) {
      return std::ranges::any_of(result_.documents, [&](const Benchmark::Document& other) {
        return other.name != document && is_same_file(other.name, guide);
      });
    });
    return own;
  }

  /// Returns what kept the document from loading, if anything did.
  std::string load(Benchmark::Document& document, DocumentCache& cache) const {
    if (document.name.empty()) return "";
    parts::show_progress("loading " + document.name);
    const auto start = std::chrono::steady_clock::now();
    try {
      cache.load(document.name, {options_.context.load_dtd});
    } catch (const xqopt::Error& error) {
      return error.report();
    }
    document.load_milliseconds =
        std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
    return "";
  }

  void measure_on(size_t document) {
    const std::string& name = result_.documents[document].name;
    const BenchmarkOptions options = options_for(name);
    const auto cache = std::make_shared<DocumentCache>();
    const std::string unloaded = load(result_.documents[document], *cache);
    const bool is_largest = document + 1 == result_.documents.size();
    for (size_t number = 0; number < queries_.size(); ++number) {
      const Query& query = queries_[number];
      const std::string task =
          fmt::format("[{}/{}] {}{}", document * queries_.size() + number + 1,
                      result_.documents.size() * queries_.size(), result_.queries[number],
                      name.empty() ? "" : " on " + name);
      parts::show_progress(task);
      parts::ContestResult done;
      if (const std::string& fault = query.fault.empty() ? unloaded : query.fault; !fault.empty()) {
        for (size_t set = 0; set < choices_.size(); ++set) {
          done.runs.push_back({.rule_set = set, .status = "error", .message = fault});
        }
      } else {
        done = parts::hold({query.inputs, options, cache,
                            is_largest ? rules_to_leave_out(query) : std::vector<std::string>()});
      }
      parts::add_gains(done.runs, options.time_limit);
      if (is_largest) count_firings(done.firings);
      for (BenchmarkRun& run : done.runs) {
        run.query = number;
        run.document = document;
        result_.runs.push_back(run);
      }
      if (!options.on_measured) continue;
      options.on_measured(fmt::format("{}: {}, gain {}", task, parts::time_text(done.runs[0]),
                                      parts::factor_text(done.runs[1].gain)));
    }
  }

  std::vector<std::string> rules_to_leave_out(const Query& query) const {
    std::vector<std::string> names;
    for (const RulePtr& rule : query.inputs[0].rules.rules) {
      const bool is_chosen = only_.empty() || std::ranges::count(only_, rule->name) > 0;
      if (options_.ablation && is_chosen) names.push_back(rule->name);
    }
    return names;
  }

  void count_firings(const std::map<std::string, size_t>& firings) {
    for (const auto& [name, count] : firings) {
      const auto known = std::ranges::find(result_.rules, name, &Benchmark::Rule::name);
      // A plan file may be in another algebra, with other rules.
      Benchmark::Rule& rule =
          known != result_.rules.end() ? *known : result_.rules.emplace_back(Benchmark::Rule{name});
      rule.firings += count;
      ++rule.queries;
    }
  }

  const BenchmarkOptions& options_;
  std::vector<parts::RuleChoice> choices_;  // The one under test first.
  std::vector<std::string> only_;
  std::vector<Query> queries_;
  Benchmark result_;
};

}  // namespace

Benchmark Workbench::bench(const std::vector<Input>& queries,
                           const BenchmarkOptions& options) const {
  return bench_->call([&] { return Benchmarking(queries, options).run(); });
}

const BenchmarkRun& Benchmark::run(size_t query, size_t document, size_t rule_set) const {
  const auto first = std::ranges::lower_bound(
      runs, std::pair(document, query), {},
      [](const BenchmarkRun& one) { return std::pair(one.document, one.query); });
  return runs.at(first - runs.begin() + rule_set);
}

std::optional<BenchmarkRun::Gain> Benchmark::mean_gain(size_t document, size_t rule_set) const {
  std::vector<BenchmarkRun::Gain> gains;
  for (size_t query = 0; query < queries.size(); ++query) {
    if (const auto& gain = run(query, document, rule_set).gain) gains.push_back(*gain);
  }
  return parts::geometric_mean(gains);
}

bool Benchmark::results_agree() const {
  return std::ranges::none_of(runs, [](const BenchmarkRun& run) { return run.agrees == false; });
}

}  // namespace xqopt::api
