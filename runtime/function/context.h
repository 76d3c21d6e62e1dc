#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/document/loader.h"
#include "runtime/document/tree_builder.h"
#include "runtime/value/sequence.h"

namespace xqopt {

/// The files loaded so far. Runs that share a cache see the same nodes. For one thread at a time.
class DocumentCache {
 public:
  /// Loads the file unless it is there. Two paths of one file give one document.
  DocumentPtr load(const std::string& path, const XmlOptions& options = {},
                   const std::string& uri = "");

 private:
  std::map<std::string, DocumentPtr> documents_;
};

/// External variables by label.
using ExternalValues = std::map<std::string, Sequence, std::less<>>;
/// The value of one, before it is converted to its type. Throws XPDY0002 if it has none.
const Sequence& given_value(const ExternalValues& values, const std::string& label);

/// What a run gets from outside. The documents behind its items must outlast the run's result;
/// those from open_document() and `cache` do so if this context does.
struct DynamicContext {
  std::optional<Item> context_item;
  ExternalValues variables;

  /// The static base URI, against which doc() and collection() resolve: file_uri() of the query, or
  /// what its prolog declares. Empty if there is none; paths are then relative to the working
  /// folder.
  std::string base_uri;
  /// Absolute URIs that stand for a loaded document or for a file. doc() looks here first.
  std::map<std::string, DocumentPtr> documents;
  std::map<std::string, std::string> document_files;
  /// Collections by absolute URI; "" is the default collection. Any other URI names a folder.
  std::map<std::string, Sequence> collections;
  /// Made when the first file is loaded, unless the caller has set one to share.
  std::shared_ptr<DocumentCache> cache;
  XmlOptions xml_options;
  /// The answers of open_document() by base URI and argument, since doc() often stands in a loop.
  std::map<std::string, std::map<std::string, DocumentPtr, std::less<>>> opened;

  /// current-dateTime(): read from the clock at its first use, unless set. Always in UTC.
  std::optional<Moment> now;
  /// Receives each line of fn:trace. Without a sink the lines are dropped.
  std::function<void(std::string_view line)> trace;

  /// fn:doc
  Item open_document(std::string_view uri);
  /// fn:collection; an empty URI asks for the default collection.
  Items open_collection(std::string_view uri);
  /// Loads a file through the cache and makes it the context item.
  void set_context_document(const std::string& path);
  Moment current_time();
};

}  // namespace xqopt
