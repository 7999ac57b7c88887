namespace BidOrleans.Gateway.OpenRtb;

/// <summary>One bid of a response, with the impression and the deal that it is for.</summary>
internal sealed class Offer(Element request, Element impression, Element deal, Element bid)
{
    /// <summary>An upper bound on how many people see one out-of-home screen at once.</summary>
    private const double MaxMultiplier = 100_000;

    private const double LongestExpiry = 18 * 3600;

    private static readonly string[] Channels = ["site", "app", "dooh"];
    private static readonly string[] Hours = [.. Enumerable.Range(0, 24).Select(hour => $"h{hour:00}")];

    /// <summary>The impression's place in the request, from 1, or 0 if there is none.</summary>
    public int ImpressionNumber { get; init; }

    public bool HasImpression => impression.Exists;

    /// <summary>Whether the request has the impression, and the deal if the bid names one.</summary>
    public bool IsKnown => impression.Exists && (deal.Exists || bid["dealid"].Text is null);

    /// <summary>Null if neither the deal nor the request says.</summary>
    public double? AuctionType => TypeIn(deal["at"]) ?? TypeIn(request["at"]);

    /// <summary>Whether the deal has a fixed price, which is then its floor.</summary>
    public bool IsFixedPrice => TypeIn(deal["at"]) == 3;

    /// <summary>
    /// For how many seconds the ad may be shown after the auction: the longer of what the exchange and the bidder say.
    /// </summary>
    public double? Expiry =>
        Math.Max(impression["exp"].Amount() ?? 0, bid["exp"].Amount() ?? 0) is > 0 and var seconds
            ? Math.Min(seconds, LongestExpiry)
            : null;

    public bool IsGuaranteed => deal["guar"].IsTrue;

    /// <summary>The <see cref="ImpressionNumber"/>, but 0 for a pod that several bids can win.</summary>
    public int SingleSlotNumber => Media["poddur"].Exists ? 0 : ImpressionNumber;

    /// <inheritdoc cref="Markup.FormatsOf"/>
    public string[] Formats => field ??= Markup.FormatsOf(bid, impression);

    public Element Media => Formats is [var likeliest, ..] ? impression[likeliest] : default;

    /// <summary>
    /// Prices are CPM, and one ad play may count as several impressions. If the request has several multipliers, the
    /// largest is used.
    /// </summary>
    public double SpendPerPrice
    {
        get
        {
            ReadOnlySpan<Element> places =
            [
                impression["qty"]["multiplier"],
                impression["ext"]["qty"]["multiplier"],
                request["device"]["ext"]["dooh"]["impmultiply"],
                request["dooh"]["impmultiply"],
            ];
            var multiplier = default(Element);
            foreach (var place in places)
                multiplier = place.Amount() > (multiplier.Amount() ?? -1) ? place : multiplier;
            var impressions = multiplier.Amount() ?? 1;
            return impressions <= MaxMultiplier
                ? impressions / 1000
                : throw new InvalidInputException(multiplier.Path, $"must be at most {MaxMultiplier:N0}");
        }
    }

    /// <summary>
    /// The offer that a bid is for. Where a request repeats an impression's id, the exchange may hold the bid to any of
    /// them that takes its kind of media, so the one with the highest floor applies.
    /// </summary>
    public static Offer Find(Element request, Element bid, Func<Offer, double?> floorOf)
    {
        var impressions = request["imp"].Items();
        var (impressionId, dealId) = (bid["impid"].Text, bid["dealid"].Text);
        List<Offer> candidates = [];
        for (var i = 0; i < impressions.Length; i++)
        {
            if (impressionId is null || impressions[i]["id"].Text != impressionId)
                continue;
            var deals = Array.FindAll(impressions[i]["pmp"]["deals"].Items(), deal =>
                dealId is not null && deal["id"].Text == dealId
            );
            foreach (var deal in deals.Length > 0 ? deals : [default])
                candidates.Add(new(request, impressions[i], deal, bid) { ImpressionNumber = i + 1 });
        }

        if (candidates.Count == 0)
            return new(request, impression: default, deal: default, bid);
        return candidates is [var only]
            ? only
            : candidates.MaxBy(offer =>
                (offer.IsKnown, offer.Media.Exists, floorOf(offer) ?? double.PositiveInfinity)
            )!;
    }

    /// <summary>Each floor that the exchange may hold the bid to.</summary>
    public List<Floor> Floors() => new FloorReader(impression, deal, bid).Read(Formats);

    /// <summary>Nothing of the user, the device's identity or its precise location is read.</summary>
    public FeatureSet Features(DateTimeOffset now)
    {
        var channel = Array.Find(Channels, name => request[name].Exists);
        var owner = request[channel ?? "site"];
        var device = request["device"];
        var sized = SizeSource();
        return new()
        {
            { "channel", channel },
            { "site", owner["bundle"].Text ?? owner["domain"].Text ?? owner["id"].Text },
            { "publisher", owner["publisher"]["id"].Text ?? owner["publisher"]["domain"].Text },
            { "placement", impression["tagid"].Text },
            { "size", sized["w"].Text is { } width && sized["h"].Text is { } height ? $"{width}x{height}" : null },
            { "position", Media["pos"].Text },
            { "media", Formats.FirstOrDefault() },
            { "device", device["devicetype"].Text },
            { "country", device["geo"]["country"].Text },
            { "deal", deal["id"].Text },
            { "hour", Hours[now.UtcDateTime.Hour] },
        };
    }

    /// <summary>
    /// Protobuf's JSON gives the auction type by name. A type that is 0 or unreadable counts as missing.
    /// </summary>
    private static double? TypeIn(Element type) =>
        type.Text switch
        {
            "FIRST_PRICE" => 1,
            "SECOND_PRICE" or "SECOND_PRICE_PLUS" => 2,
            "FIXED_PRICE" => 3,
            var text => PriceDecoder.NumberIn(text) is > 0 and var number ? number : null,
        };

    /// <summary>The bid if it has a size, else the media, else the media's first format.</summary>
    private Element SizeSource()
    {
        if (bid["w"].Exists)
            return bid;
        if (Media["w"].Exists || !Media["format"].IsList)
            return Media;
        return Media["format"].Items().FirstOrDefault(Media);
    }
}
