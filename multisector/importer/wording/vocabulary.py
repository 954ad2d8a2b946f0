"""The standard codes of the national accounts, and their words in the main European languages.

Patterns are matched against `words.plain` text: lower case, without accents or punctuation.
"""

# A line holds all the words for one thing, however long it gets, and some are in Cyrillic.
# ruff: noqa: E501

IMPORT = (
    r"\bimport|\bimp\b|einfuhr|invoer|\btuonti|\bdovoz|\buvoz|przywoz|импорт|\bimpor\b|ithalat|輸入|进口|수입"
)
DOMESTIC = r"domesti|\bdom\b|inland|inhemsk|binnenland|interi[eo]|\bintern[ao]\b|nacional|kotimai|krajow|domac|hazai|отечествен"
TAX = r"\btax(es)?\b|steuer|abgaben|skatt|\bimpot|impuesto|impost[eo]|belasting|afgift|verot|podat|\bdane\b|subsid|subven|налог|\bgst\b|税|補助金|생산물?세|보조금"
OTHER = r"\b(other|otros|outros|autres|sonstige|altre|overige|andere|ovriga|andre)\b"
GOODS = r"produ[ick]+t|produto|prodott|guter|goods|commodit"
FIXED = r"fixed|\bfixe|\bfij[oa]|\bfiss[io]|\bfixo|\bfast[ae]?\b|vaste|anlage|ausrustung|\bbauten|kiintea|trwal|fixni|основного|固定|고정"
ABROAD = r"abroad|non ?resident|no residente|gebietsfremd|ubrigen welt|im ausland|direktkop|niet ingezeten|buitenland|hors du territoire|all estero|resident.* (exterior|fuera)"
CONSUME = r"consum|consomm|konsum|verbrauch|forbru|kulutus|spozyc|spotreb|потреблен|消[費费]|소비"
INTERMEDIATE = r"interm[ei]d|vorleist|insatsforb|valituote|posredni|mezispotr|forbrug i prod|produktinnsats|промежуточ|内生部門|中[間间]|중간"
TOTAL = r"\btota|\bsum(ma|me)?\b|gesamt|zusammen|\bensemble\b|yhteensa|\bi alt\b|ogolem|razem|celkem|osszesen|subtotal|итого|всего|[合总小][計计]|計$|합계"
FINAL = r"\bfinal|letzte|endnachfrage|slutlig|endelig|loppu|koncow|konecn|конечн|最[終终]|최종"
DUTIES = r"\bdut(y|ies)\b|tariff|arancel|droits de douane|\bzolle\b|関税|관세"
MARGINS = r"\bmarg(ins?|es?|ens?|em|enes|ini)\b|handelsspann|marges\b|商業マ|貨物運賃"
SUBSIDY = r"subsid|subven|補助金|보조금"
ON_PRODUCTS = r"produ|prodott|guter|commodit|goods|sales|value added|\b(vat|gst|tva|iva|btw|moms|dut\w+|excise\w*|d ?[23]1\d?)\b|[^ -~]"
SURPLUS = r"surplus|mixed income|uberschuss|excedent|revenu mixte|(renta|ingreso|rendimento) mi[xs]t|risultato|overschot|overskott|overskud|driftsresultat|ylijaama|nadwyzka|prebytek|прибыль|\bprofits?\b"
BUILDING = r"constru|costruz|\bbau|\bbouw|\bbygg|rakenta|budow|staveb|konstruk|строител|建設|建筑|건설|^(\w+ )?(f|d?41(t43)?)$"
PUBLIC = r"publi[ck]|pubbli|govern|offentl|overheid|educa|health|salud|saude|sante|公務|^(\w+ )?([opq]|o84|p85|d?8[456]\w*)$"
DEPRECIATION = r"\b(p ?51 ?c|k ?1|cfc)\b|(consum|consomm|verbruik).* (fixed cap|capital fi[xj]|vaste)|depreciat|depreciac|abschreib|ammortament|afschrijv|kapitalforslit|kapitalslit|kuluminen|amortyzac|資本減耗|折旧"

# In each list the first pattern that matches decides.
COLUMN_CODES = (
    ("total", r"tu|tfu|t|total"),
    ("households", r"p3\d? ?s1[45]( ?s?15)?|p3\d? ?s1m|hfce|npish|dpabr|cons (h|np|abr)"),
    ("government", r"p3\d? ?s13\d*|ggfc|cons g"),
    ("consumption", r"p3( ?s1)?"),
    ("investment", r"p51g?( s1\w*)?|gfcf"),
    ("stocks", r"p5[23m]( ?p?53)?( s1)?|invnt|inven"),
    ("capital", r"p5g?( s1)?"),
    ("exports", r"p6[12]? ?([a-z]\w*)?|expo?|cons nonres"),
    ("imports", r"p7[12]? ?([a-z]\w*)?|impo?"),
    ("output", r"p1|go|output"),
)
ROW_CODES = (
    ("total", r"t|total|ttl int fnl|ii fob|p2( ?(adj|pp))?|ts ?bp"),
    ("other_imports", r"txs imp fnl|imp other|intttm|exp adj|cif ?fob|adj p7"),
    ("net_travel", r"purn?r|op n?res|p3[34]"),
    ("product_taxes", r"d21 ?x? ?d?31|d[23]1|txsp|tls|txs int fnl"),
    ("production_taxes", r"d29 ?x? ?d?39|d[23]9|otxs"),
    ("compensation", r"d1|labr"),
    ("wages", r"d1[12]"),
    ("surplus", r"b[23][gn]|b2a3[gn]|b2[gn] b3[gn]|p51c|k1|cfc|gops|nops"),
    ("value_added", r"b1g|g?va|valu"),
    ("output", r"p1|go|output"),
    ("imports", r"p7( \w+)?|imp"),
)
COLUMN_WORDS = (
    ("total", INTERMEDIATE),
    ("exports", r"(purchas|expenditure|consumption).* non ?residents"),
    ("households", r"purchases abroad"),
    ("exports", r"export|ausfuhr|uitvoer|esportaz|eksport|\bvienti|\bvyvoz|\bizvoz|экспорт|\bekspor|ihracat|輸出|出口|수출"),
    ("duties", DUTIES),
    ("imports", IMPORT),
    ("margins", MARGINS),
    ("product_taxes", TAX),
    ("investment", f"^(?!.*({CONSUME}).*({DEPRECIATION})).*({FIXED})" + r"|\bfbcf\b|^(construction|machinery and equipment|intellectual property)\b.* (business|government|non ?profit)"),
    ("stocks", r"inventor|\bstocks?\b|valuables|vorrat|wertsachen|\blager|\blagre|vardeforem|voorra|existenc|scorte|objets de valeur|oggetti di valore|objetos valiosos|varasto|zapas|zasob|запас|estoque|在庫|存货|재고"),
    ("government", r"government consumption"),
    ("capital", r"capital formation|formation .*capital|formac.* capital|invest|akumulac|накоплен"),
    ("households", r"household|personal cons|non ?profit|haushalt|\bprivat|menages|hogares|famigli|familia|huishoud|hushall|hushold|\bhio\b|isbls?m|isflsh|\bisp\b|\bizw|sans but lucratif|sin fines de lucro|senza scopo|kotitalou|gospodarstw|domacnost|домашн|\bnpis|\b(ipsfl|isfl\w*)\b|sem fins|家計|民間消費|居民|민간소비"),
    ("government", r"government|\bpublic|\bstaat|administra|amministra|\bapu\b|\baa ?pp\b|overheid|offentlig|julkis|rzadow|vladn|государствен|gobierno|\bgoverno|政府|정부"),
    ("consumption", CONSUME),
    ("final", FINAL),
    ("output", r"\boutput\b|^produ[ckz]\w*(ion|ione|ao|tie|wert|varde)\b|tuotos|выпуск|生産額|总产出|총산출"),
    ("total", TOTAL + r"|\buses?\b|verwendung"),
)  # fmt: skip
ROW_WORDS = (
    ("memo", r"^(gdp|pib|gross domestic product|produc?to interno bruto)\b|employment|ocupacoes|employed|hours|\bfte\b|\bjobs\b|erwerbstat|sysselsat|timmar|\bemploi\b|ocupados|\bpuestos|occupati|capital stock|capital formation"),
    ("net_travel", ABROAD),
    ("other_imports", r"cif ?fob|international transport margin"),
    ("value_added", r"value added(?! tax)|wertschopfung|(?<!sur la )valeur ajoutee|valor (anadido|agregado|acrescentado|adicionado)|valore aggiunto|(?<!over de )toegevoegde waarde|foradlingsvarde|vaerditilv|bruttoprodukt|arvonlisays|wartosc dodana|pridana hodnota|hozzaadott|добавленная|付加価値|增加值|부가가치"),
    ("total", f"^(?!.*({IMPORT}|{TAX})).*({INTERMEDIATE}|purchaser|anschaffungspreis)"),
    ("production_taxes", f"^(?=.*({TAX}))(?=.*(production|produktions|produccion|produzione|producao|productie|niet product|tuotanto|producent|vyrob|производств|間接税|生产税|생산세))"),
    ("product_taxes", TAX + r"|\b(vat|tva|iva|btw|moms|tull|duties|zolle)\b"),
    ("imports", IMPORT),
    ("compensation", r"compensation|arbeitnehmerentgelt|remunerac|remuneration|redditi da lavoro|beloning|aflonning|lonnskost|palkansaaja|koszty zwiazane z zatr|nahrady zam|оплата труда|雇用者所得|劳动者报酬|피용자보수|^labou?r\b"),
    ("wages", r"wages|salar|salair|\blohne|\blon(er|en)?\b|sueldos|retribuzioni|social contrib|sociala avg|sozialbeitr|cotisations|cotizaciones|sociale premies|oneri sociali"),
    ("surplus", r"surplus|mixed income|fixed capital|depreciation|uberschuss|abschreib|excedent|revenu mixte|renta mixta|capital fi[xj][eo]|risultato|ammortament|overschot|afschrijv|overskott|overskud|driftsresultat|kapitalforslit|ylijaama|nadwyzka|prebytek|прибыль|(ingreso|rendimento) mi[xs]to|営業余剰|資本減耗|营业盈余|折旧|영업잉여|자본소모|^profits?\b"),
    ("total", r"\bsupply (at|in)\b|^(total )?supply$|aufkommen|ressources|oferta|risorse"),
    ("output", r"\boutput\b|produktionswert|produktionsva|produksjon$|tuotos|produkcja globalna|выпуск|生産額|总投入|총투입|^valor (bruto )?d[ae] (la )?produc|^(total )?(production|produccion|produzione|producao|productie|produktion|produkce)( (total\w*|brut\w*|a|au|aux|at|ai|des|tegen|i|effective)\b.*)?$"),
    ("total", TOTAL),
)  # fmt: skip

SYMMETRIC = r"symm?etri|simm?etri|input ?output|\bs?iot\b|\b(\w{4,}) (x|by|par|por|per) \1\b"
SUPPLY = r"\bsupply( and use)? (table|matrix)|^supply$|\bmake (table|matrix)|aufkommenstabelle|tableau des ressources|tabla de origen|tavola delle risorse|aanbodtabel|tillgangstabell"
USE = r"\buse (table|matrix)|^use$|verwendungstabelle|tableau des emplois|tabla de destino|tavola degli impieghi|gebruikstabel|anvandningstabell"
