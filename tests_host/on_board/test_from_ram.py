"""For a board whose code runs from RAM, such as one with a MicroPython that is not pinned."""

import pytest

from support import household

pytestmark = pytest.mark.timeout(3600)


def test_the_api_stands_up_to_a_household(online, report):
    online.boot_for_a_household()
    if online.api("status")["code"] != "ram":
        pytest.skip("this board's code runs from flash")
    at_first = online.api("status?collect")["heap"]
    outcome = household.Household(online.url, online.secrets["token"]).run_on_the_api_alone()
    report(
        f"{outcome.answered} answered; {at_first['live']} B live at first, {outcome.most('live')} at most;"
    )
    report(f"heap of {outcome.most('total')} B; {outcome.least('system_least')} B left to Wi-Fi at the least")
    assert not outcome.failures, "\n".join(outcome.failures)
    assert online.complaints() == []
    assert outcome.most("total") == at_first["total"]
