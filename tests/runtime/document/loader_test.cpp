#include <zlib.h>

#include <catch2/catch.hpp>

#include "tests/runtime/support.h"

namespace xqopt::testing {
namespace {

using namespace std::string_literals;

/// The document written again, or the report of its fault.
std::string reload(const std::string& path, bool load_dtd = false) {
  try {
    return serialize(Sequence{load_document(path, {.load_dtd = load_dtd})->node(0)});
  } catch (const Error& error) {
    return error.report();
  }
}

std::string repeated(std::string_view text, int count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

TEST_CASE("one document in many spellings") {
  const TemporaryFolder folder;
  for (const std::string& bytes : {
           "<a>ü\n</a>"s,
           "\xEF\xBB\xBF<a>ü\r\n</a>"s,
           "\xFF\xFE<\0a\0>\0\xFC\0\n\0<\0/\0a\0>\0"s,
           "<?xml version='1.0' encoding='ISO-8859-2'?><a>\xFC\n</a>"s,
           "<?xml version='1.0' encoding='windows-1252'?><a>\xFC\n</a>"s,
           "\xEF\xBB\xBF<?xml version='1.0' encoding='ISO-8859-1'?><a>ü\n</a>"s,
           "<a><![CDATA[ü]]>&#10;</a>"s,
           "<!DOCTYPE a [<!--c--><!ENTITY u '&#252;'><!ENTITY t '&u;&#10;'>]><a>&t;</a>"s,
           "<!DOCTYPE a SYSTEM 'missing.dtd'><a>ü\n</a>"s,
       }) {
    CAPTURE(bytes);
    CHECK(reload(folder.write("a.xml", bytes)) == "<a>ü\n</a>");
  }
}

TEST_CASE("code pages are read as Windows writes them") {
  const auto [encoding, bytes, text] = GENERATE(table<std::string, std::string, std::string>({
      {"Shift_JIS", "C:\\d ~\x87\x40\x95\x5C", "C:\\d ~①表"},
      {"x-sjis", "\\", "\\"},
      {"gb2312", "\x81\x40", "丂"},
      {"EUC-KR", "\x8C\x63\\", "똠\\"},
      {"ks_c_5601-1987", "\xB0\xA1", "가"},
      {"TIS-620", "\x80\xA1", "€ก"},
  }));
  CAPTURE(encoding);
  const std::string document = "<?xml version='1.0' encoding='" + encoding + "'?><a>" + bytes;
  CHECK(parse_document(document + "</a>")->string_value(0) == text);
  const std::string query = "xquery version '1.0' encoding '" + encoding + "'; '" + bytes + "'";
  CHECK_THAT(make_source("q", query)->text, Catch::EndsWith("'" + text + "'"));
}

TEST_CASE("a NUL does not end a document, an entity or a DTD") {
  const TemporaryFolder folder;
  CHECK_THAT(reload(folder.write("a.xml", "<r>1</r>\0<r>2</r>"s)),
             Catch::Contains("a.xml:1:9: error FODC0002"));
  folder.write("part", "1\0002"s);
  folder.write("wide", "\xFF\xFE\x31\0\0\0\x32\0"s);
  folder.write("cut.dtd", "<!ELEMENT r ANY>\0<!ATTLIST r k CDATA 'v'>"s);
  for (const std::string& bytes : {
           "<r/><!--c-->\n\0"s,
           "<r/>" + std::string(20'000, ' ') + "\0<r/>"s,
           "\xFF\xFE<\0r\0/\0>\0\0\0<\0"s,
           "<r>1\0002</r>"s,
           "<r k='\0'/>"s,
           "\0<r/>"s,
           "<!DOCTYPE r [<!ENTITY p SYSTEM 'part'>]><r>&p;</r>"s,
           "<!DOCTYPE r [<!ENTITY p SYSTEM 'wide'>]><r>&p;</r>"s,
           "<!DOCTYPE r SYSTEM 'cut.dtd'><r/>"s,
       }) {
    CAPTURE(bytes);
    CHECK_THAT(reload(folder.write("a.xml", bytes), true), Catch::Contains("FODC0002"));
  }
}

TEST_CASE("a carriage return in an entity is no line end") {
  const auto content_of = [](const std::string& entity) {
    return serialize(items("<!DOCTYPE a [<!ENTITY e \"" + entity +
                           "\"><!ENTITY outer '&e;'>]><a>&e;,&outer;</a>"));
  };
  CHECK(content_of("x&#13;&#10;y") == "<a>x&#xD;\ny,x&#xD;\ny</a>");
  CHECK(content_of("x\r\ny") == "<a>x\ny,x\ny</a>");
  CHECK(content_of("<![CDATA[&#13;]]>") == "<a>&#xD;,&#xD;</a>");
  CHECK_THAT(content_of("<b&#13;k='>&#13;'/>&#13;"),
             Catch::StartsWith("<a><b k=\"&gt; \"/>&#xD;,"));
  CHECK(serialize(items("<!DOCTYPE a [<!ENTITY e 'x&#13;y'>]><a k='&e;'>&e;<b k='&e;'/></a>")) ==
        "<a k=\"x y\">x&#xD;y<b k=\"x y\"/></a>");
}

TEST_CASE("a gzipped document outgrows its first text block") {
  const TemporaryFolder folder;
  const std::string text = "<a>" + repeated("<b>some <c/>text</b>", 5000) + "</a>";
  const std::string path = folder.path("a.xml.gz");
  gzFile file = gzopen(path.c_str(), "wb");
  gzputs(file, text.c_str());
  gzclose(file);
  CHECK(reload(path) == text);
  const DocumentPtr document = load_document(path);
  CHECK(document->string_value(0) == repeated("some text", 5000));
  int wrong = 0;
  for (Pre b = 2; b < document->node_count(); b += 4) {
    wrong += document->string_value(b) != "some text";
  }
  CHECK(wrong == 0);
  CHECK_THAT(reload(folder.write("cut.gz", read_file(path).substr(0, 100))),
             Catch::Contains("cut short"));
}

TEST_CASE("the string value of a parsed element takes no memory") {
  const Item element = xml("<a k='v'>1<b>2<!--c-->3</b>4</a>");
  Heap heap(0);
  const Heap::Scope scope(heap);
  CHECK(string_value(element) == "1234");
}

TEST_CASE("a fault is located") {
  const TemporaryFolder folder;
  const std::string text = "<a>" + repeated("<b/>\n", 20'000) + "  é & x</a>";
  CHECK_THAT(reload(folder.write("a.xml", text)),
             Catch::Contains("a.xml:20001:6: error FODC0002") && Catch::Contains("  é & x</a>"));
  CHECK_THAT(reload(folder.write("a.xml", "<a>\xFC</a>")), Catch::Contains("not valid UTF-8"));
  CHECK_THAT(reload(folder.write("a.xml", "<p:a/>")), Catch::Contains("prefix p"));
}

TEST_CASE("external entities are read only when asked, and only from files") {
  const TemporaryFolder folder;
  folder.write("my names.dtd", "<!ENTITY uuml '&#252;'><!ATTLIST a key ID #IMPLIED>");
  folder.write("part.txt", "<b/>");
  const std::string with_dtd =
      folder.write("a.xml", "<!DOCTYPE a SYSTEM 'my names.dtd'><a key='k'>&uuml;</a>");
  CHECK_THAT(reload(with_dtd), Catch::Contains("--dtd"));
  CHECK(reload(with_dtd, true) == "<a key=\"k\">ü</a>");
  CHECK(load_document(with_dtd, {.load_dtd = true})->find_id(0, "k") == 1);

  const std::string with_part =
      folder.write("b.xml", "<!DOCTYPE a [<!ENTITY p SYSTEM 'part.txt'>]><a>&p;&p;</a>");
  CHECK_THAT(reload(with_part), Catch::Contains("--dtd"));
  CHECK(reload(with_part, true) == "<a><b/><b/></a>");
  CHECK_THAT(reload(folder.write("c.xml", "<!DOCTYPE a SYSTEM 'urn:example:a'><a/>"), true),
             Catch::Contains("not a local file"));
}

TEST_CASE("entity expansion is limited") {
  std::string dtd = "<!DOCTYPE a [<!ENTITY e0 '" + std::string(10'000, 'x') + "'>";
  for (int i = 1; i <= 9; ++i) {
    const std::string reference = "&e" + std::to_string(i - 1) + ";";
    dtd += "<!ENTITY e" + std::to_string(i) + " '" + repeated(reference, 10) + "'>";
  }
  CHECK_THROWS_AS(parse_document(dtd + "]><a>&e9;</a>"), LimitError);
  CHECK_THROWS_AS(parse_document(dtd + "]><a b='&e9;'/>"), LimitError);
  CHECK(parse_document(dtd + "]><a>&e2;</a>")->string_value(0).size() == 1'000'000);
  CHECK_THROWS_WITH(parse_document("<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>"),
                    Catch::Contains("refers to itself"));
}

TEST_CASE("depth costs no stack") {
  const std::string text = repeated("<a>", 200'000) + "x" + repeated("</a>", 200'000);
  CHECK(serialize(items(text)) == text);
}

}  // namespace
}  // namespace xqopt::testing
