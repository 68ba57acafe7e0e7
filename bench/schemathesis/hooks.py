"""Gives Schemathesis the test data that a schema cannot express, and records what it finds.

A value is replaced only where it fits its schema, so that a deliberate defect reaches the server.
"""

import atexit
import datetime
import json
import os
import re
import time
import uuid
from collections import Counter, defaultdict

import schemathesis

DATA = json.loads(os.environ["BENCH_DATA"])
UUID = r"[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
IBAN = r"[A-Z]{2}[0-9]{2}[a-zA-Z0-9]{1,30}"
ANY = r"(?s).*"


def day(offset):
    return (datetime.date.today() + datetime.timedelta(days=offset)).isoformat()


def fits(pattern, value):
    return isinstance(value, str) and re.fullmatch(pattern, value) is not None


def is_date(value):
    try:
        return fits(r"\d{4}-\d\d-\d\d", value) and bool(datetime.date.fromisoformat(value))
    except ValueError:
        return False


DATES = {"startDate": 7, "endDate": 400, "requestedExecutionDate": 7, "validUntil": 30, "dateFrom": -60, "dateTo": 0}
# Member or parameter: what a well-formed value looks like, and the one that the bank knows.
KNOWN = {
    "currency": (r"[A-Z]{3}", "EUR"),
    "country": (r"[A-Z]{2}", "DE"),
    "amount": (r"-?[0-9]{1,14}(\.[0-9]{1,3})?", "12.50"),
    "creditorAgent": (r"[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?", "COBADEFFXXX"),
    "creditorName": (r"\s{0,70}", "Merchant"),
    "password": (ANY, DATA["password"]),
    "scaAuthenticationData": (ANY, DATA["otp"]),
    "authenticationMethodId": (r"(?s).{0,35}", DATA.get("method")),
    "Consent-ID": (ANY, DATA.get("consentId")),
    "account-id": (ANY, DATA.get("accountId")),
    "transactionId": (ANY, DATA.get("transactionId")),
}
# Optional, and refused by these banks or in conflict with another member. One of them would hide every other defect.
LEFT_OUT = set(
    """bban pan maskedPan msisdn other cashAccountType additionalInformation restrictedTo availableAccounts
    availableAccountsWithBalance allPsd2 requestedExecutionTime monthsOfExecution consentIds encryptedPassword
    additionalPassword additionalEncryptedPassword deltaList entryReferenceFrom""".split()
)
ACCOUNTS = {"debtorAccount", "creditorAccount", "account", "accounts", "balances", "transactions"}
PAYMENT = "/v1/payments/{payment-product}/{paymentId}"
unsigned_payments = []
# For the path of a resource, the path parameters of each one that was created.
created = defaultdict(list)


def defect_of(case):
    """Where and how Schemathesis made the request invalid."""
    if case.meta is None or case.meta.generation.mode.is_positive:
        return ""
    data = case.meta.phase.data
    return f"{data.parameter} {getattr(data, 'location', None) or ''} {data.description}"


def realistic_members(members, name, under_test):
    kept = {key: value for key, value in members.items() if key not in LEFT_OUT or key in under_test}
    if name in ACCOUNTS and (fits(IBAN, kept.get("iban")) or ("iban" not in kept and "iban" not in under_test)):
        kept["iban"] = DATA["creditorIban" if name == "creditorAccount" else "iban"]
    if name == "access" and not under_test and not any(kept.get(key) for key in ACCOUNTS):
        kept = {"accounts": [{}]}
    if name == "psuData" and not under_test:
        kept["password"] = ""
    # Schemathesis reports no accepted query if another of its parameters is valid.
    if "bookingStatus" in kept and "bookingStatus" not in under_test:
        kept.setdefault("dateFrom", day(0))
    return {key: realistic(value, key, under_test) for key, value in kept.items()}


def realistic(value, name, under_test):
    if isinstance(value, list):
        return [realistic(item, name, under_test) for item in value]
    if isinstance(value, dict):
        return realistic_members(value, name, under_test)
    if name in DATES and is_date(value):
        return day(DATES[name])
    if name == "X-Request-ID":
        return str(uuid.uuid4()) if fits(UUID, value) else value
    if name == "frequencyPerDay" and type(value) is int and value > 1:
        return 1
    # A second recurring consent would end the pinned one.
    if name in ("recurringIndicator", "combinedServiceIndicator") and value is True:
        return False
    if name == "paymentIds" and isinstance(value, str) and unsigned_payments:
        return unsigned_payments.pop()
    pattern, known = KNOWN.get(name, ("", None if name in under_test else "Text"))
    return known if known and fits(pattern, value) else value


def address_a_created_resource(case):
    """Schemathesis reuses ids by itself, but mixes up the payment services and seldom reaches an authorisation."""
    resources = created.get(case.path[: case.path.rfind("}") + 1])
    if resources and case.meta and case.meta.phase.name.value != "stateful":
        resources.append(resources.pop(0))
        case.path_parameters.update(resources[-1])


def remember(case, text):
    for name in ("authorisationId",) if case.path.endswith("authorisations") else ("paymentId", "consentId", "basketId"):
        for value in re.findall(rf'"{name}" ?: ?"([^"]+)"', text)[:1]:
            parents = {key: id for key, id in (case.path_parameters or {}).items() if key.endswith("Id")}
            if case.path == "/v1/payments/{payment-product}" and len(unsigned_payments) < len(created[PAYMENT]):
                unsigned_payments.append(value)
            else:
                created[f"{case.path}/{{{name}}}"].append(parents | {name: value})


@schemathesis.hook
def before_call(context, case, kwargs):
    stats.setdefault("firstRequestAt", time.time())
    under_test = set(re.findall(r"[\w-]+", defect_of(case)))
    for container in (case.headers, case.path_parameters):
        for name, value in list((container or {}).items()):
            container[name] = realistic(value, name, under_test)
    address_a_created_resource(case)
    if "/card-accounts/{" in case.path and "cardId" in DATA:
        case.path_parameters["account-id"] = DATA["cardId"]
    # XS2A refuses to list transactions under Accept: */*. The requests that are left as they are show that.
    is_left = case.meta is None or case.meta.phase.name.value == "examples" or "X-Request-ID" in under_test
    if "accept" in DATA and case.path.endswith("/transactions") and not is_left:
        case.headers["Accept"] = DATA["accept"]
    if case.query:
        case.query = realistic(case.query, None, under_test)
    if isinstance(case.body, dict):
        case.body = realistic(case.body, None, under_test)


stats = {"answers": Counter()}
findings = {}


@schemathesis.hook
def after_call(context, case, response):
    stats["answers"][f"{case.operation.label} {response.status_code}"] += 1
    if response.status_code == 201:
        remember(case, response.content.decode(errors="replace"))


@schemathesis.hook
def filter_failure(context, failure, case, response):
    """Keeps every failure. Schemathesis's own report would fold those of one kind and operation into one."""
    request = response.request
    body = request.body.decode(errors="replace") if isinstance(request.body, bytes) else request.body
    text = response.content.decode(errors="replace")
    finding = {
        "kind": type(failure).__name__,
        "operation": case.operation.label,
        "status": response.status_code,
        "schemaPath": "/".join(map(str, getattr(failure, "schema_path", []))),
        "defect": defect_of(case),
        "code": " ".join(re.findall(r'"(?:code|path)" ?: ?"([^"]+)"', text)[:2]) if response.status_code >= 400 else "",
    }
    key = json.dumps(finding)
    if key not in findings:
        findings[key] = finding | {
            "phase": case.meta and case.meta.phase.name.value,
            "message": failure.message[:600],
            "request": f"{request.method} {request.url}",
            "headers": {name: str(value)[:80] for name, value in request.headers.items()},
            "body": body and body[:2000],
            "response": text[:2000],
        }
    return True


@atexit.register
def save():
    with open(os.environ["BENCH_RESULT"], "w", encoding="utf-8") as file:
        json.dump({**stats, "cpuSeconds": time.process_time(), "findings": list(findings.values())}, file)
