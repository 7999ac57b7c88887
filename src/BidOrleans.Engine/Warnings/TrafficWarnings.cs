namespace BidOrleans.Engine.Warnings;

/// <summary>What a campaign's last thousand or so bids and notices show to be wrong.</summary>
internal static class TrafficWarnings
{
    private const int FewestToJudge = 20;

    public static string? UnwiredBills(CampaignFacts facts) =>
        facts is { State.Settings.Budget: not null, Recent.UnbilledPassBacks: >= FewestToJudge }
            ? $"{facts.Recent.UnbilledPassBacks:N0} recent bids went on to other networks, and only a bill can say which of them were shown, so spend may be wrong either way. Give each bid a burl with the ticket's placeholder."
            : null;

    public static string? UnreplacedMacros(CampaignFacts facts) =>
        AreMany(facts.Recent.UnreplacedMacros, share: 0.02, facts.Recent.Notices)
            ? $"{facts.Recent.UnreplacedMacros:N0} of the last {facts.Recent.Notices:N0} notices came with their price macro unreplaced, so those prices are not learned. Shade with ?exchange=NAME, and name this exchange's own macros in its profile, or none."
            : null;

    public static string? UnshadedBids(CampaignFacts facts)
    {
        var reasons = facts.Recent.Uncounted.Where(pair => pair.Key != NoBid.NoBaseline).ToList();
        var uncounted = reasons.Sum(pair => pair.Value);
        if (!AreMany(uncounted, share: 0.1, uncounted + facts.Recent.Bids))
            return null;

        var reason = reasons.MaxBy(pair => pair.Value).Key;
        var mend = reason switch
        {
            NoBid.TooManyExchanges => $"A campaign can have {ExchangeNumber.Greatest} exchanges.",
            NoBid.OtherCurrency => "Bid in the campaign's currency, and give OpenRtb:Rates for floors in any other.",
            _ => "Check that each bid's impid, dealid and dur match its request.",
        };
        return $"{uncounted:N0} of the last {uncounted + facts.Recent.Bids:N0} bids got no ticket, most of them as '{reason}'. {mend}";
    }

    public static string? NoBaseline(CampaignFacts facts)
    {
        var refused = facts.Recent.Uncounted.GetValueOrDefault(NoBid.NoBaseline);
        var fate =
            refused > 0
                ? $"In shadow mode they get no bid, as '{NoBid.NoBaseline}'."
                : "They are shaded, and left out of the comparison.";
        return AreMany(refused + facts.Recent.WithoutBaseline, share: 0.1, refused + facts.Recent.Bids)
            ? $"Many auctions come with no baselineBid, and the holdout has no factor. {fate} Send baselineBid, or set the factor."
            : null;
    }

    public static string? RepeatedAuctionId(CampaignFacts facts) =>
        AreMany(facts.Recent.RepeatedIds, share: 0.05, facts.Recent.Bids)
            ? $"{facts.Recent.RepeatedIds:N0} of the last {facts.Recent.Bids:N0} bids were in auctions that share an id with many others. They get their random choices and their holdout arm by chance, so those cannot be repeated. Send each auction its own id."
            : null;

    public static string? ImplausiblePrice(CampaignFacts facts) =>
        facts.Recent.ImplausiblePrices > 0
            ? $"{facts.Recent.ImplausiblePrices:N0} of the last {facts.Recent.Notices:N0} outcomes gave a bid that cannot have been placed, and were refused, so any win among them is not yet counted. Send them again with the bid in the unit of the value, or with none."
            : null;

    public static string? UnbelievedPrices(CampaignFacts facts)
    {
        const int Fewest = 3;
        var recent = facts.Recent;
        if (recent.UnreadablePrices + recent.UntruePrices < Math.Max(Fewest, 0.005 * recent.Notices))
            return null;

        var fault =
            recent.UnreadablePrices >= recent.UntruePrices
                ? $"{recent.UnreadablePrices:N0} of the last {recent.Notices:N0} notices had a price that was unreadable or missing"
                : $"{recent.UntruePrices:N0} of the last {recent.Notices:N0} notices gave a price paid that does not fit its bid, floor and auction type";
        return $"{fault}. Such a win is charged its whole bid, so spend may be above the bill. Check PriceEncoding, its keys, the macros and AuctionType in the exchange's profile.";
    }

    public static string? MixedUnits(CampaignFacts facts)
    {
        var (recent, wins) = (facts.Recent, facts.Counts.Counters);
        return recent.CpmBids + wins.CpmWins > 0 && recent.Bids - recent.CpmBids + wins.PlainWins > 0
            ? "Spend mixes OpenRTB prices, which are for a thousand impressions, with plain ones, so it is in no one unit. Set cpm if all its prices are for a thousand, or give each kind its own campaign. Import past OpenRTB bids with --cpm."
            : null;
    }

    private static bool AreMany(long some, double share, long all) => some >= Math.Max(FewestToJudge, share * all);
}
