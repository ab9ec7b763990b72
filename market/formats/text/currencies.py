"""The ways to write a currency, so that it can be told from other units and from other currencies."""

import unicodedata

_ISO_CODES = """
    aed afn all amd ang aoa ars aud awg azn bam bbd bdt bgn bhd bif bmd bnd bob brl bsd btn bwp byn bzd cad cdf chf clp
    cnh cny cop crc cup cve czk djf dkk dop dzd egp ern etb eur fjd fkp gbp gel ghs gip gmd gnf gtq gyd hkd hnl hrk htg
    huf idr ils inr iqd irr isk jmd jod jpy kes kgs khr kmf kpw krw kwd kyd kzt lak lbp lkr lrd lsl lyd mad mdl mga mkd
    mmk mnt mop mru mur mvr mwk mxn myr mzn nad ngn nio nok npr nzd omr pab pen pgk php pkr pln pyg qar ron rsd rub rwf
    sar sbd scr sdg sek sgd shp sle sos srd ssp stn syp szl thb tjs tmt tnd top try ttd twd tzs uah ugx usd uyu uzs ves
    vnd vuv wst xaf xcd xof xpf yer zar zmw zwg
"""
# Signs and words, by the codes that they can stand for. Those with no code can stand for any.
_WORDS = {
    "eur": "€ euro euros",
    "gbp egp": "£ pound pounds",
    "usd cad aud nzd sgd hkd twd brl mxn ars clp cop uyu dop php": "$ dollar dollars peso pesos",
    "jpy cny": "¥ yen yuan rmb 円 元",
    "sek nok dkk isk": "kr kronor kroner",
    "": "¤ money currency mu cu zł zl kč ft lei tl rs rp r rand reais rupee rupees fr franc francs won 원 руб грн лв",
}
_CODES = {code: {code} for code in _ISO_CODES.split()}
_CODES |= {word: set(codes.split()) for codes, words in _WORDS.items() for word in words.split()}


def is_currency(word: str) -> bool:
    """A dollar sign may follow a country's letters, as in R$ or NZ$."""
    is_sign = len(word) == 1 and unicodedata.category(word) == "Sc"
    return is_sign or word.casefold() in _CODES or (word.endswith("$") and len(word) < 5 and word[:-1].isalpha())


def surely_differ(one: str, other: str) -> bool:
    codes, others = (_CODES.get("$" if word.endswith("$") else word.casefold()) for word in (one, other))
    return bool(codes and others and not codes & others)
