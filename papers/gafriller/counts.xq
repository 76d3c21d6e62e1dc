(: Counts of whole classes, as in XMark Q6 and Q7. :)
for $halls in /works/halls
return count($halls//step) + count($halls//warning)
