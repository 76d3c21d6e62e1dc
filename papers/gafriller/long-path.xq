(: One long path from the root, as in XMark Q15. :)
for $term in /works/halls/hall/machine/manual/chapter/steps/step/steps/step/para/warning/term/text()
return <term>{$term}</term>
