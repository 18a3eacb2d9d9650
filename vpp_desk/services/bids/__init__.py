"""A bid from draft to result, for any round of any market: drafting, advising, submitting and awarding."""
