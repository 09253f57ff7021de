"""What a plan can say of a part, and what it then does with it."""

SCHEDULE, OVER_BUDGET = "replace on a schedule", "over the budget"
DEPENDS, PROMISING = "depends on the breakdown cost", "promising"
KEEP, RUN, EARLY = "keep today's PM", "run to failure", "failures come early"
PARTLY, ONLY_REPAIRED = "partly repaired", "only repaired"
MANY, FEW, REPAIRED = "many items", "too few data", "no replacement logged"

BY_AGE, AS_TODAY, TO_FAILURE = "age", "as_today", "run_to_failure"
