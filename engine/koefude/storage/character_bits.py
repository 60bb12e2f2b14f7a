"""How surprising each character is in Japanese text, which tells one reading of some bytes from another."""

import re

from koefude.storage.japanese_encodings import is_extension

CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
# Those of NEC's and IBM's characters that are as usual in lists and names as common kanji are.
COMMON_EXTENSIONS = frozenset("①②③④⑤⑥⑦⑧⑨⑩ⅠⅡⅢⅣⅤ㈱㈲№℡㎡髙﨑德濵栁")

# The commonest kanji first, as counted in encyclopaedia articles, reports, reviews and chat.
_KANJI = (
    "年国用通行業大人日信成利者地的本一報電事情度会等平中対化上分時月定高方合部送間関学社発実子場気開体動"
    "放生機内数法市政出入現多食何最物進自世設代要全及産性同語活在制共家加主話前民後域以取務連立施回力名理"
    "約能特都続位手目経料向見所公新楽近総帯下道置組期基東企第指作技教金外思比和術備増海当県長言広研線表供"
    "省究際有野今来率持感呼構可別受州員末味提西戦計保規式応携意良党称水資使文府種品屋少便策点界北心結速調"
    "接推画次区様朝記始付書不万引正無重団済車音流各支義面南島我果他選変整割議類認量安状山展天形明原予格必"
    "権美小問族移普配題相査局観害確運交器初番球米系商図参治常投存台検私価星集争統減個着件円決軍郵周素考知"
    "元紀型験口般象育京風達効足低営準境衛満質半端字過導空波含好土証解二降店費光容住帝環管改示先領売強得注"
    "係三派単駅雨由泊起消色条適収況然校委独挙差伝急待洋競較拡聞与科職視号占皇略属協囲説段命古宿切景任態門"
    "護温模神首止従例薬造直株告契影限王標建身労働程億響諸非論華川築勝終医官値専陸館反客清買障衆夕武路援離"
    "録革親念想映額積史役層製登工識呂女室英辺防案課処師答再歴版超令歩齢討鉄側優財庁夜材催求両充照源申込貨"
    "町織試転寄助打除旅飲算律誰田望太創具階更盤異夏梅為港極促静豊装泉声判葉休落換圏像難完園担均残早販司仕"
    "央浴聴違採伴十院補測覚細項固阪欧複継白剤倍歌石講真級仏評維歳傾習幅岡毎被福宅張頃艦士拠乗母扱請混概則"
    "因節湾既許徴夫帰植届駐雑著択潜旧男村編軽読宗修介興邦圧易仮撃布談快雰遠丁木訳療庭網兆途範勢互航審監併"
    "述晴迎遊潔臣居印幹露隊麗税就徒悪籍富察鮮典融踏核曲戸深愛給健失困断負火街閣敗宮寧赤綺将輸絶幕熱短盟列"
    "振復頂沖藩江韓距並索候聖散又群演祭密苦載購紙伸益写酸迷雇走守災嬉暦縄農宣兵荷芸玉季未花承針警友飛精狭"
    "冷誌頭勤停勧氏湖四刊追週訪突昭根船御廃千攻険漢探激退盛裁沢服渡眺該児督青敵若養触塁香署頼窓了到侵掃憲"
    "献魚章秋措順横岸依遺去舗隣簡滑危酒越背故肉焼替宇埼至死春絡銀票喜病角城払暑沿礎昼託滞林操康破券婚余遅"
    "欠座析掲需軌願延否跡壊炭削双疲撮郡逆握河縮栄九五遣寝菜祖昇顔射徳執轄授庫禁君宙惑是厳繁陽揮善抜笑希哲"
    "坂橋訴唱緒奏唯樹刻顧欲兼免包締翌蔵洗飯怖弱暗迅廉弾倒功敷闘柔豪乳井席慣滅責冬納抗詞湯摘貸弁貢鳥札博躍"
    "批久奈干獲把尾松覧吸俗頻巻捜返微乱隔誕幸茶罪藤迫巡刑婦貫賞奴詳癒征底馬黒后喫昔津紛避恵彼崩脈衝森老胞"
    "崎八寒曜秘旬駆練祉枠谷械砂虫即預趣妻揃透夢貴似績佐油緊息血債泳伊診濃蓄寺志賀染浸留姿岩殺症括衣百捕倉"
    "岐劇誘厚亡借草筋板父緩絵左脂巨智軟紹嫌恐辞犯午掛慮皆臨辛鍵甘黄糖隷滝釈浜宝舞搭痛涼顕致桜貯廷腹亜媒己"
    "液暴却飽棄燃旨謝秒魅寿汎努純渉仲符遂毛丈塩輪池譲摂緑仁紅壁脳募宰仰堂威氷牧損抱救雪盗懐軸漏蓮稲筆抑祝"
    "鉱還眠畿殊副右皮蒸祥儀序陣懸旗骨盆帳刺丸綱戻毒拒渋娘貿薄鹿鎌片裕礼童卵湿暖銃履尋閉粒房閲菌永僚磁飾没"
    "封震刷牛柄償忘昨諮尊緯押唐排潮菓麦罰撤歯騒浄襲訓陥戒傷裂峡傘郷疑享弟暮累漫秀乾堪如吉奉束鳴豆疎須浮折"
    "牽招脅妙爵揚脱爆麺陰枚雲裏稼銭奪堅驚挟雄憩恩控凄詩阜描枢繰悩患臓幣卸薦砲縁賃丘潟培炉幼句肪准頑六忠誉"
    "沼添奥啓栽摩竹晩穏洞徹屈俳脚鋼郎娯繊彩渓僧尺殖妨鑑濯擁熊誤弦溶拓沈抵肥硬陶逃珍譜鎖郊偶柱咲克拍那菱簿"
    "恋吹袋甲誇床稿薩釣卒墓徐舎叙狙挨拶跳疾遷腐仙七翼魔菩勃贅宜捉随眼羅之悲雷瀬漁靴麻幌蕎姓恒慶覆箇漠羽霊"
    "妃旦桃劣膨訟坊汗枕岳汁奨斜冠孫凝穴熟汚荘勲輩晶耳遇掌翻飼賠殿泌阻犠附燥腰塞澄懇纂兄縦脊椎冊粉鈴抽涯埋"
    "哺掘雅刀姻晋暇梨覇輔猛拝偽伏寂憶宋臭剣塔曽貧循怒里慌拘敬騎肌紫剰邸杯訂銅李幾煩諦践拳丹垂衰濡殻繋笠隆"
)
# Two half-width kana in cp932 are one kanji in EUC-JP, so these need the most care.
_HALF_WIDTH_BY_BITS = {
    3: "ﾞ",
    4: "ｰｲﾝ",
    5: "ｯｳｶｸｼｽﾀﾃﾄﾙ",
    6: "ｱｷｺｻﾅﾆﾈﾉﾊﾋﾌﾏﾗﾘﾟ",
    7: "ｭｮｴｵｹｾｿﾁﾂﾍﾎﾑﾒﾓﾚﾛﾜ",
    8: "ｦｨｪｬﾐﾔﾖ",
    9: "ｧｩｫﾇﾕ",
}
_LISTED = (
    dict.fromkeys(_KANJI, 12.5)
    | dict.fromkeys(_KANJI[:750], 10.5)
    | dict.fromkeys(_KANJI[:250], 9)
    | {kana: bits for bits, group in _HALF_WIDTH_BY_BITS.items() for kana in group}
    | dict.fromkeys(COMMON_EXTENSIONS, 12)
)


def bits_of(character: str) -> float:
    if character in _LISTED:
        return _LISTED[character]
    if character == "\ufffd" or CONTROL.match(character):
        return 40
    if character.isascii() or "ぁ" <= character <= "ー" or character in "、。「」　":
        return 6
    code = character.encode("euc_jp", "ignore")
    if len(code) == 2 and code[0] < 0xD0:  # the symbols and the first level of kanji in JIS X 0208
        return 12 if code[0] < 0xB0 else 14.5
    return 16 if len(code) == 2 or is_extension(character) else 24
