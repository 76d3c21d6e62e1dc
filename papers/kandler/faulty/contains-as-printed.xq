(: Section 5.5 puts the argument into a pattern of q's like, where ? is any character. :)
/fleet/ship[matches(@id, "s.", "s")]
