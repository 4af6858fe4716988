"""Every action by its name."""

from collections.abc import Mapping

from .advice import ADVICE_COMMANDS, ADVICE_QUESTIONS
from .arguments import Action, SharedAction
from .bills import BILL_COMMANDS, BILL_QUESTIONS
from .commands import COMMANDS
from .contract import CONTRACT_COMMANDS, CONTRACT_QUESTIONS
from .messages import MESSAGE_QUESTIONS
from .prices import PRICE_COMMANDS, PRICE_QUESTIONS
from .questions import QUESTIONS
from .readings import READING_COMMANDS, READING_QUESTIONS

type AnyAction = Action | SharedAction

ALL_QUESTIONS: Mapping[str, AnyAction] = {
    **QUESTIONS,
    **MESSAGE_QUESTIONS,
    **ADVICE_QUESTIONS,
    **CONTRACT_QUESTIONS,
    **PRICE_QUESTIONS,
    **READING_QUESTIONS,
    **BILL_QUESTIONS,
}
# These change settings or history, and are for administrators.
ALL_COMMANDS: Mapping[str, AnyAction] = {
    **COMMANDS,
    **ADVICE_COMMANDS,
    **CONTRACT_COMMANDS,
    **PRICE_COMMANDS,
    **READING_COMMANDS,
    **BILL_COMMANDS,
}
