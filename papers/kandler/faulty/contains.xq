/fleet/ship[contains(@id, "s?")]
