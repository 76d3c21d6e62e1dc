#pragma once

#include <utility>

namespace xqopt {

/// Names of encodings, in capitals, with the name in iconv of what files that carry them really
/// hold. Windows labels its code pages with the names of the smaller standards that they extend. A
/// strict Shift_JIS would also read `\` as `¥`, which nobody who wrote `C:\dir` meant.
inline constexpr std::pair<const char*, const char*> kEncodingAliases[] = {
    {"SHIFT_JIS", "CP932"},      {"SHIFT-JIS", "CP932"},
    {"SJIS", "CP932"},           {"X-SJIS", "CP932"},
    {"MS_KANJI", "CP932"},       {"CSSHIFTJIS", "CP932"},
    {"WINDOWS-932", "CP932"},    {"X-MS-CP932", "CP932"},
    {"X-EUC-JP", "EUC-JP"},      {"GB2312", "GBK"},
    {"CSGB2312", "GBK"},         {"GB_2312-80", "GBK"},
    {"EUC-CN", "GBK"},           {"X-GBK", "GBK"},
    {"CHINESE", "GBK"},          {"EUC-KR", "CP949"},
    {"CSEUCKR", "CP949"},        {"KS_C_5601-1987", "CP949"},
    {"KS_C_5601-1989", "CP949"}, {"KSC5601", "CP949"},
    {"KSC_5601", "CP949"},       {"KOREAN", "CP949"},
    {"WINDOWS-949", "CP949"},    {"X-WINDOWS-949", "CP949"},
    {"MS949", "CP949"},          {"WINDOWS-950", "CP950"},
    {"X-WINDOWS-950", "CP950"},  {"MS950", "CP950"},
    {"CSBIG5", "CP950"},         {"X-X-BIG5", "CP950"},
    {"TIS-620", "CP874"},        {"X-WINDOWS-874", "CP874"},
    {"MS874", "CP874"},          {"DOS-874", "CP874"},
    {"X-CP1250", "CP1250"},      {"X-CP1251", "CP1251"},
    {"X-CP1252", "CP1252"},      {"X-MAC-ROMAN", "MACINTOSH"},
    {"MACROMAN", "MACINTOSH"},   {"ISO-8859-8-I", "ISO-8859-8"}};

}  // namespace xqopt
