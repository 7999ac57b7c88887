namespace BidOrleans.Engine.Status;

/// <summary>What a campaign's last thousand or so bids and notices show to be wrong.</summary>
internal static class TrafficWarnings
{
    private const int FewestToJudge = 20;

    public static Warning?[] Of(TrafficTally recent, CampaignState state) =>
        [
            UnbilledWins(recent) ?? (state.Settings.Budget is null ? null : UnbilledPassBacks(recent)),
            UnreplacedMacros(recent),
            UncountedBids(recent) ?? NoBaseline(recent),
            RepeatedIds(recent),
            ImplausiblePrices(recent) ?? PaidPrices(recent),
            state is { Settings.Budget: not null, RelaysWins: false } ? UnwiredBids(recent) : null,
        ];

    private static Warning? UnbilledWins(TrafficTally recent) =>
        recent.UntimedBilledBids < FewestToJudge
        || recent.Notices >= 0.8 * recent.Bids
        || recent.Bids < WiringMonitor.SuspectUnanswered
        || recent.Notices == 0
            ? null
            : new(
                WarningCodes.UnbilledWins,
                "On this exchange only a billing notice is a win, and many bids get no notice at all, so bids that a later auction beat are never learned as losses. Set lossAfterSeconds to a little more than your slowest billing notice."
            );

    private static Warning? UnbilledPassBacks(TrafficTally recent) =>
        recent.UnbilledPassBacks < FewestToJudge
            ? null
            : new(
                WarningCodes.UnbilledWins,
                $"{recent.UnbilledPassBacks:N0} recent bids went on to other networks, and only a bill can say which of them were shown, so spend may be wrong either way. Give each bid a burl with the ticket's placeholder."
            );

    private static Warning? UnwiredBids(TrafficTally recent) =>
        recent.UnwiredBids == 0
            ? null
            : new(
                WarningCodes.UnwiredBids,
                $"No notice of a win can reach the gateway for {recent.UnwiredBids:N0} recent bids, and none has been reported, so each holds its price for the whole feedback window. Leave their nurl or burl empty, put the ticket's placeholder in one, or report their wins."
            );

    private static Warning? PaidPrices(TrafficTally recent)
    {
        const int Fewest = 3;
        if (recent.UnreadablePrices + recent.UntruePrices < Math.Max(Fewest, 0.005 * recent.Notices))
            return null;
        var fault =
            recent.UnreadablePrices >= recent.UntruePrices
                ? $"{recent.UnreadablePrices:N0} of the last {recent.Notices:N0} notices had a price that was unreadable or missing"
                : $"{recent.UntruePrices:N0} of the last {recent.Notices:N0} notices gave a price paid that does not fit its bid, floor and auction type";
        return new(
            WarningCodes.ImplausiblePrice,
            $"{fault}. Such a win is charged its whole bid, so spend may be above the bill. Check PriceEncoding, its keys, the macros and AuctionType in the exchange's profile."
        );
    }

    private static Warning? UnreplacedMacros(TrafficTally recent) =>
        recent.UnreplacedMacros < Math.Max(FewestToJudge, 0.02 * recent.Notices)
            ? null
            : new(
                WarningCodes.UnreplacedMacros,
                $"{recent.UnreplacedMacros:N0} of the last {recent.Notices:N0} notices came with their price macro unreplaced, so those prices are not learned. Shade with ?exchange=NAME, and name this exchange's own macros in its profile, or none."
            );

    private static Warning? UncountedBids(TrafficTally recent)
    {
        var uncounted = recent.Uncounted.Values.Sum();
        if (uncounted < Math.Max(FewestToJudge, 0.1 * (uncounted + recent.Bids)))
            return null;
        var reason = recent.Uncounted.MaxBy(pair => pair.Value).Key;
        var mend = reason switch
        {
            NoBid.NoBaseline => "In shadow mode, send baselineBid, or give the holdout a factor.",
            NoBid.TooManyExchanges => $"A campaign can have {ExchangeNumber.Greatest} exchanges.",
            NoBid.OtherCurrency => "Bid in the campaign's currency, and give OpenRtb:Rates for floors in any other.",
            _ => "Check that each bid's impid, dealid and dur match its request.",
        };
        return new(
            reason == NoBid.NoBaseline ? WarningCodes.NoBaseline : WarningCodes.UnshadedBids,
            $"{uncounted:N0} of the last {uncounted + recent.Bids:N0} bids got no ticket, most of them as '{reason}'. {mend}"
        );
    }

    private static Warning? NoBaseline(TrafficTally recent) =>
        recent.WithoutBaseline < Math.Max(FewestToJudge, 0.1 * recent.Bids)
            ? null
            : new(
                WarningCodes.NoBaseline,
                "Many auctions come with no baselineBid, and the holdout has no factor. They are shaded, and left out of the comparison. Send baselineBid, or set the factor."
            );

    private static Warning? RepeatedIds(TrafficTally recent) =>
        recent.RepeatedIds < Math.Max(FewestToJudge, 0.05 * recent.Bids)
            ? null
            : new(
                WarningCodes.RepeatedAuctionId,
                $"{recent.RepeatedIds:N0} of the last {recent.Bids:N0} bids were in auctions that share an id with many others. They get their random choices and their holdout arm by chance, so those cannot be repeated. Send each auction its own id."
            );

    private static Warning? ImplausiblePrices(TrafficTally recent) =>
        recent.ImplausiblePrices == 0
            ? null
            : new(
                WarningCodes.ImplausiblePrice,
                $"{recent.ImplausiblePrices:N0} of the last {recent.Notices:N0} outcomes gave a bid that cannot have been placed, and were refused, so any win among them is not yet counted. Send them again with the bid in the unit of the value, or with none."
            );
}
