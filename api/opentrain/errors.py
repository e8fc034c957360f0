"""This dialect's error envelope."""

from typing import Any

from fastapi import Request
from pydantic import Field
from pydantic.alias_generators import to_camel

from api import links
from api.errors import Envelope, Problem, field_of, in_one_sentence
from domain import errors
from domain.errors import RefusalRecord
from domain.wire import Wire

_CODES = {
    401: "UNAUTHORIZED",
    403: "FORBIDDEN",
    404: "NOT_FOUND",
    409: "CONFLICT",
    429: "RATE_LIMITED",
}
_KINDS = {kind.code for kind in errors.Refusal.__subclasses__()}  # these say no more than a status


class ErrorBody(Wire):
    error: str
    code: str
    request_id: str
    details: dict[str, Any] | None = Field(None, description="Its `reason` narrows the code")


class OpenTrainEnvelope(Envelope):
    schema = ErrorBody
    has_opaque_ids = True

    def wrap(self, request: Request, status: int, refusal: RefusalRecord) -> dict[str, Any]:
        facts: dict[str, Any] = {} if refusal.code in _KINDS else {"reason": refusal.code}
        if refusal.code == errors.ClaimRequired.code:
            facts["claim_url"] = links.claim_url(request.app.state.gateway.settings)
        if refusal.code == errors.PaymentMethodRequired.code:
            facts["billing_url"] = f"{request.app.state.gateway.settings.base_url}/desk/funds"
        if status == 404 and (tags := getattr(request.scope.get("route"), "tags", None)):
            facts |= {"resource": tags[-1], **request.path_params}
        details = {to_camel(name): value for name, value in (facts | refusal.facts).items()}
        return {
            "error": refusal.detail,
            "code": _CODES.get(status, "BAD_REQUEST" if status < 500 else "INTERNAL_ERROR"),
            "requestId": request.state.request_id,
        } | ({"details": details} if details else {})

    def malformed(self, request: Request, problems: list[Problem]) -> tuple[int, dict[str, Any]]:
        issues: list[Any] = [{"path": list(p["loc"][1:]), "message": p["msg"]} for p in problems]
        by_field: dict[str, Any] = {}
        for problem in problems:
            by_field.setdefault(field_of(problem), []).append(problem["msg"])
        refusal = errors.Invalid(
            in_one_sentence(problems),
            field=field_of(problems[0]),
            issues=issues,
            form_errors=by_field.pop("body", []),
            field_errors=by_field,
        )
        return 400, self.wrap(request, 400, refusal.record())
