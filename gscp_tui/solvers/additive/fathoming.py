"""The fathoming tests, by the key that a step gives as its ``test``. The dashboard imports this too."""

FATHOMING_TESTS = {
    "cover": "every need is covered, more cheaply than before.",
    "no_candidate": "no resource is left to try for an open need.",
    "skill_shortage": "more groups still need a skill than free resources have it.",
    "headcount": "too few resources are free, as an open group takes two unless one can finish it.",
    "bound": "the bound shows that it cannot beat the best cover.",
}
