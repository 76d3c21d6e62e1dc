#include "algebra/rel/sql/trees.h"

#include <fmt/core.h>

#include "algebra/rel/sql/store.h"

namespace xqopt::sql {
namespace {

constexpr std::string_view kPieceOrder = "tree, slot, pos, source";
/// What passes from stage to stage unchanged.
constexpr std::string_view kCarried =
    "level, owner, name, uri, prefix, namespaces, source, size, inherited";

/// Puts spaces between atomic values, joins adjacent text into one node, and drops it if it is
/// empty.
std::string with_text_merged(Writer& writer, const std::string& pieces) {
  const std::string runs = writer.add_stage(
      "runs",
      fmt::format(
          "SELECT tree, slot, pos, kind, {},\n"
          "    CASE WHEN kind = 0 AND lag(kind) OVER w = 0 AND lag(part) OVER w = part\n"
          "      THEN ' ' || value ELSE value END AS value,\n"
          "    sum(CASE WHEN kind IN (0, 3) AND level > 0 THEN 0 ELSE 1 END) OVER w AS run\n"
          "  FROM {} WINDOW w AS (ORDER BY {} ROWS UNBOUNDED PRECEDING)",
          kCarried, pieces, kPieceOrder));
  const std::string texts =
      fmt::format("{} WHERE kind IN (0, 3) AND level > 0 AND value <> ''", runs);
  const bool is_sqlite = writer.dialect.is_sqlite();
  return writer.add_stage(
      "merged",
      fmt::format("SELECT tree, slot, 2 * run AS pos, kind, value, {}\n"
                  "  FROM {} WHERE kind NOT IN (0, 3) OR level = 0\n"
                  "  UNION ALL\n"
                  "  SELECT tree, min(slot), 2 * run + 1, 3, {},\n    level, owner, '', '', '', "
                  "'', 0, 0, ''\n"
                  "  FROM {}\n  GROUP BY tree, run, level, owner",
                  kCarried, runs,
                  is_sqlite ? "group_concat(value, '')"
                            : fmt::format("string_agg(value, '' ORDER BY {})", kPieceOrder),
                  is_sqlite ? fmt::format("(SELECT * FROM {}\n    ORDER BY {} LIMIT -1)", texts,
                                          kPieceOrder)
                            : texts));
}

}  // namespace

void Piece::take_node(const std::string& alias, std::string scope, Dialect dialect) {
  kind = alias + ".kind";
  name = alias + ".name";
  uri = alias + ".uri";
  prefix = alias + ".prefix";
  namespaces = alias + ".namespaces";
  value = alias + ".value";
  source = alias + ".pre";
  size = alias + ".size";
  if (!scope.empty()) namespaces += " || " + dialect.quoted(scope);
  // The default namespace may be undeclared on the way down, so it is left to the serializer.
  const std::string start = std::string(kNoXmlCharacter) + '=';
  for (size_t at = scope.find(start); at != scope.npos; at = scope.find(start)) {
    scope.erase(at, scope.find(kNoXmlCharacter, at + 1) - at);
  }
  inherited = dialect.quoted(scope);
}

std::string Piece::select(const Block& block) const {
  return block.select({tree + " AS tree", slot + " AS slot", position + " AS pos",
                       level + " AS level", owner + " AS owner", part + " AS part",
                       kind + " AS kind", name + " AS name", uri + " AS uri", prefix + " AS prefix",
                       namespaces + " AS namespaces", value + " AS value", source + " AS source",
                       size + " AS size", inherited + " AS inherited"});
}

Trees build_trees(Writer& writer, const Texts& pieces, const TreeShape& shape) {
  std::string stage = writer.add_stage("pieces", union_all(pieces));
  if (shape.has_text) stage = with_text_merged(writer, stage);
  const char* checks =
      !shape.checks_attributes
          ? ""
          : ",\n    CASE WHEN kind <> 2 OR level = 0 THEN NULL\n"
            "      WHEN lag(kind) OVER (PARTITION BY tree, owner ORDER BY slot, pos, source) <> 2\n"
            "      THEN xq_fail('XQTY0024', 'attribute ' || name || ' follows other content')\n"
            "      WHEN count(*) OVER (PARTITION BY tree, owner, kind, name, uri) > 1\n"
            "      THEN xq_fail('XQDY0025', 'an element has two attributes ' || name) END AS fault";
  const std::string placed = writer.add_stage(
      "placed",
      fmt::format(
          "SELECT tree, slot, kind, value, {},\n"
          "    CAST({} - size - 1 + sum(CASE kind WHEN {} THEN 0 ELSE size + 1 END)\n"
          "      OVER (ORDER BY {} ROWS UNBOUNDED PRECEDING) AS bigint) AS pre{}\n  FROM {}",
          kCarried, shape.first_pre, kEndPiece, kPieceOrder, checks, stage));
  // An end has the `pre` of the last node before it, and a first child directly follows its parent.
  const std::string tops = writer.add_stage(
      "tops",
      fmt::format(
          "SELECT p.tree, min(p.pre) OVER (PARTITION BY p.tree) AS doc, p.pre,\n"
          "    coalesce(e.pre - p.pre, p.size) AS size, p.level,\n"
          "    CASE WHEN p.level > 0 THEN min(p.pre) OVER (PARTITION BY p.tree, p.owner) - 1 END "
          "AS parent,\n"
          "    p.kind, p.name, p.uri, p.prefix, p.namespaces, p.value, p.source, p.inherited\n"
          "  FROM {0} p\n  LEFT JOIN {0} e ON e.tree = p.tree AND e.owner = p.slot AND e.kind = "
          "{1}\n"
          "  WHERE p.kind <> {1}",
          placed, kEndPiece));
  Texts nodes = {
      "SELECT doc, pre, size, level, parent, kind, name, uri, prefix, namespaces, value\n  FROM " +
      tops};
  for (const std::string& source : shape.sources) {
    Block block{.from = {tops + " p"}, .where = {"p.size > 0"}};
    writer.join(block, source + " s", {"s.pre = " + writer.dialect.unindexed("p.source")});
    writer.join(block, source + " n", {"n.pre > s.pre AND n.pre <= s.pre + s.size"});
    nodes.push_back(
        block.select({"p.doc", "n.pre - s.pre + p.pre", "n.size", "n.level - s.level + p.level",
                      "n.parent - s.pre + p.pre", "n.kind", "n.name", "n.uri", "n.prefix",
                      "n.namespaces || p.inherited", "n.value"}));
  }
  const std::string store = writer.add_stage("nodes", union_all(nodes));
  writer.stages.index_nodes(store, false);
  return {tops, store};
}

}  // namespace xqopt::sql
