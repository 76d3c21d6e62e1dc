(: A path of child steps from the root. :)
/sea/fleet/ship[@id = "s7"]/hold/crate/text()
