"""Settings, each read from a GLEANERY_* variable. docs/settings.md describes them."""

from datetime import timedelta
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    IPvAnyNetwork,
    SecretStr,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from domain.accounts.features import Feature
from domain.events.addresses import LOOPBACK
from domain.money import solana
from domain.money.money import BASIS_POINTS

ENV_PREFIX = "GLEANERY_"
_TWO_DAYS = 48 * 3600
_YEAR = 365 * 24 * 3600


class Mode(StrEnum):
    SANDBOX = "sandbox"
    PRODUCTION = "production"


class LogFormat(StrEnum):
    JSON = "json"
    TEXT = "text"


def _split_commas(value: Any) -> Any:
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _address(text: str) -> str:
    if not solana.is_address(text):
        raise ValueError("this is not a Solana address")
    return text


def _smtp_url(url: SecretStr) -> SecretStr:
    if not url.get_secret_value().startswith(("smtp://", "smtps://")):
        raise ValueError("this must start with smtp:// or smtps://")
    return url


def _ordered(bounds: tuple[int, int]) -> tuple[int, int]:
    if not 1 <= bounds[0] <= bounds[1] <= 10**8:
        raise ValueError("this must be the least and the most, from 1 to 100,000,000")
    return bounds


Networks = tuple[IPvAnyNetwork, ...]
_AS_LIST = BeforeValidator(_split_commas)
_Path = Annotated[Path, AfterValidator(Path.expanduser)]
_Range = Annotated[tuple[int, int], NoDecode, _AS_LIST, AfterValidator(_ordered)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=ENV_PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    mode: Mode = Mode.SANDBOX
    data_dir: _Path = Path(".gleanery")
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=1, le=65535)
    public_url: str | None = Field(None, pattern=r"^https?://[^\s/?#]+/?$")

    database_url: SecretStr | None = None
    database_pool_size: int = Field(10, ge=2)
    blob_url: str | None = None
    temporal_address: str | None = None
    temporal_namespace: str = "default"
    temporal_tls: bool = False
    temporal_tls_cert_file: _Path | None = None
    temporal_tls_key_file: _Path | None = None
    temporal_tls_ca_file: _Path | None = None
    temporal_tls_server_name: str | None = Field(None, pattern=r"^[A-Za-z0-9_.-]+$")
    temporal_api_key: SecretStr | None = None
    temporal_ui_url: str | None = Field(None, pattern=r"^https?://")

    monitor_port: int | None = Field(None, ge=1, le=65535)
    log_format: LogFormat | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    drain_seconds: int = Field(0, ge=0, le=600)
    shutdown_seconds: int = Field(5, ge=1, le=3600)

    smtp_url: Annotated[SecretStr, AfterValidator(_smtp_url)] | None = None
    mail_from: str = "Gleanery <gleanery@localhost>"
    oidc_issuer: str | None = Field(None, pattern=r"^(google$|https?://)")
    oidc_client_id: str | None = None
    oidc_client_secret: SecretStr | None = None

    review_window_seconds: int = Field(_TWO_DAYS, ge=1, le=_YEAR)
    hold_window_seconds: int = Field(_TWO_DAYS, ge=1, le=_YEAR)
    page_seconds: int = Field(3600, ge=1, le=_YEAR)
    collection_fee_bps: int = Field(3000, ge=0, lt=BASIS_POINTS)
    contract_fee_bps: int = Field(1000, ge=0, lt=BASIS_POINTS)
    contract_initiation_fee_cents: int = Field(995, ge=0, le=100_000)
    scored_fee_bps: int = Field(2000, ge=0, lt=BASIS_POINTS)
    drop_fee_bps: int = Field(2000, ge=0, lt=BASIS_POINTS)
    enable_multi_modality: bool = True

    slot_seconds: int = Field(1800, ge=1, le=_YEAR)
    drop_claim_seconds: int = Field(300, ge=1, le=_YEAR)
    drop_pack_cents: Annotated[tuple[int, int, int, int, int], NoDecode, _AS_LIST] = (
        100,
        200,
        300,
        500,
        100,
    )
    drop_cents_range: _Range = (25, 50_000)
    drop_seconds_range: _Range = (30, 24 * 3600)
    encryption_secret: SecretStr | None = Field(None, min_length=32)
    previous_encryption_secret: SecretStr | None = Field(None, min_length=32)
    cron_secret: SecretStr | None = None

    submit_cooldown_seconds: int = Field(60, ge=0, le=24 * 3600)
    submit_hourly_cap: int = Field(3, ge=1)
    submit_daily_cap: int = Field(8, ge=1)
    wage_floor_cents: int = Field(0, ge=0, le=100_000)
    balance_ceiling_cents: int = Field(25_000, ge=1)
    rate_limits: bool = True

    agent_registration: bool = True
    disabled_features: Annotated[tuple[Feature, ...], NoDecode, _AS_LIST] = ()
    work_email_domain: str | None = Field(None, pattern=r"^[a-z0-9-]+(\.[a-z0-9-]+)+$")

    language_model: str | None = Field(None, pattern=r"^(anthropic|openai):\S+$")
    language_model_url: str | None = Field(None, pattern=r"^https?://")
    language_model_api_key: SecretStr | None = None
    language_model_seconds: float = Field(30, gt=0, le=300)
    transcription_url: str | None = Field(None, pattern=r"^https?://")
    transcription_model: str = "whisper-1"
    transcription_api_key: SecretStr | None = None

    stripe_secret_key: SecretStr | None = None
    stripe_webhook_secret: SecretStr | None = None
    stripe_api_url: str = Field("https://api.stripe.com", pattern=r"^https?://")
    card_hold_seconds: int = Field(14 * 24 * 3600, ge=0, le=_YEAR)

    solana_rpc_url: SecretStr | None = None
    master_secret: SecretStr | None = Field(None, min_length=32)
    usdc_mint: Annotated[str, AfterValidator(_address)] | None = None
    chain_poll_seconds: float | None = Field(None, gt=0, le=60)
    chain_batch_size: int = Field(100, ge=2, le=100)
    priority_fee_microlamports: int = Field(10_000, ge=0, le=10**8)
    min_withdrawal_cents: int = Field(100, ge=1)
    max_withdrawals_a_day: int = Field(10, ge=1)
    new_wallet_fee_cents: int = Field(50, ge=1, le=100_000)
    min_sweep_cents: int = Field(100, ge=1)

    require_phone: bool | None = None
    trusted_proxies: Annotated[Networks | None, NoDecode, _AS_LIST] = None
    country_header: str = "CF-IPCountry"
    region_header: str = "CF-Region-Code"

    outbound_allowed_networks: Annotated[Networks, NoDecode, _AS_LIST] = ()
    embedding_model: str | None = None
    decoder_processes: int = Field(2, ge=1)
    decoder_memory_mb: int = Field(4096, ge=256)
    decode_seconds: float = Field(120, gt=0, le=3600)
    transcode_seconds: float = Field(3600, gt=0, le=3600)
    answer_within_seconds: float = Field(20, ge=0, le=600)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.mode is Mode.PRODUCTION:
            self._require(
                "production",
                "database_url",
                "temporal_address",
                "blob_url",
                "public_url",
                "smtp_url",
                "mail_from",
            )
        if self.temporal_tls_cert_file is not None:
            self._require(variable("temporal_tls_cert_file"), "temporal_tls_key_file")
        if self.temporal_tls_key_file is not None:
            self._require(variable("temporal_tls_key_file"), "temporal_tls_cert_file")
        if self.oidc_issuer is not None:
            self._require(variable("oidc_issuer"), "oidc_client_id", "oidc_client_secret")
        if self.stripe_secret_key is not None:
            self._require(variable("stripe_secret_key"), "stripe_webhook_secret")
            is_live = "_live_" in self.stripe_secret_key.get_secret_value()
            if is_live != (self.mode is Mode.PRODUCTION):  # or play money would meet real money
                kind = "test" if is_live else "live"
                raise ValueError(
                    f"{self.mode} needs a {kind} key in {variable('stripe_secret_key')}"
                )
        return self

    def _require(self, by: str, *names: str) -> None:
        if missing := [variable(name) for name in names if name not in self.model_fields_set]:
            raise ValueError(f"{by} needs {', '.join(missing)}")

    @property
    def base_url(self) -> str:
        """Where clients reach the gateway, with no closing slash."""
        return (self.public_url or f"http://127.0.0.1:{self.port}").rstrip("/")

    @property
    def logs_as(self) -> LogFormat:
        return self.log_format or (
            LogFormat.JSON if self.mode is Mode.PRODUCTION else LogFormat.TEXT
        )

    @property
    def mint(self) -> str:
        is_real = self.mode is Mode.PRODUCTION
        return self.usdc_mint or (solana.USDC_MINT if is_real else solana.SANDBOX_MINT)

    @property
    def poll_seconds(self) -> float:
        return self.chain_poll_seconds or (5 if self.mode is Mode.PRODUCTION else 1)

    @property
    def needs_phone(self) -> bool:
        return self.mode is Mode.PRODUCTION if self.require_phone is None else self.require_phone

    @property
    def proxies(self) -> Networks:
        """In the sandbox every client is local, and may play the proxy's part."""
        if self.trusted_proxies is not None:
            return self.trusted_proxies
        return LOOPBACK if self.mode is Mode.SANDBOX else ()

    @property
    def review_window(self) -> timedelta:
        return timedelta(seconds=self.review_window_seconds)

    @property
    def operator_recheck(self) -> timedelta:
        """How often a timer looks again at work that is waiting for an operator."""
        return min(self.review_window, timedelta(days=1))

    @property
    def hold_window(self) -> timedelta:
        return timedelta(seconds=self.hold_window_seconds)


def variable(setting: str) -> str:
    """The environment variable that holds a setting."""
    return ENV_PREFIX + setting.upper()
