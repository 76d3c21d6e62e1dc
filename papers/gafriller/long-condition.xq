(: A long path in a condition, as in XMark Q16. :)
for $machine in /works/halls/hall/machine
where exists($machine/manual/chapter/steps/step/steps/step/para/warning/term/text())
return string($machine/@id)
