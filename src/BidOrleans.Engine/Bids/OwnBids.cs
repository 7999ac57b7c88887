namespace BidOrleans.Engine.Bids;

/// <summary>
/// Keeps a buyer's bids for one impression from competing. The one that can pay most leads, and the others stay just
/// under it, in case the exchange filters it out. Only the highest bid's outcome teaches, and not the price that comes
/// with its win, which may be our own next bid.
/// </summary>
internal static class OwnBids
{
    private const double Gap = 0.001;

    public static void Reconcile(Proposal?[] proposals)
    {
        if (proposals is [null or { Message.Offer: null or { OtherOwnBid: 0 } }])
            return;
        var numbered = Enumerable.Range(0, proposals.Length).Where(i => proposals[i]?.Message.Impression > 0);
        foreach (var impression in numbered.GroupBy(i => proposals[i]!.Value.Message.Impression).ToList())
        {
            foreach (
                var deal in Shaded(proposals, impression)
                    .Where(i => !proposals[i]!.Value.IsAtOwnPrice)
                    .GroupBy(i => proposals[i]!.Value.Message.Offer?.Deal)
                    .ToList()
            )
            {
                HoldUnderLeader(proposals, [.. deal]);
            }

            MarkLessons(proposals, [.. impression]);
        }
    }

    private static IEnumerable<int> Shaded(Proposal?[] proposals, IEnumerable<int> among) =>
        among.Where(i => proposals[i]!.Value.IsBid);

    private static void HoldUnderLeader(Proposal?[] proposals, int[] ownBids)
    {
        var leader = ownBids.MaxBy(i => Agreement(proposals[i]!.Value));
        var leadingPrice = proposals[leader]!.Value.Quote.Bid;
        foreach (var i in ownBids.Where(i => i != leader))
            proposals[i] = Under(proposals[i]!.Value, leadingPrice);
    }

    /// <summary>
    /// The most that it can pay. Pacing may lower that, and never raises it above the value. In the warm-up the pace is
    /// a guess, and a campaign that never led would never learn.
    /// </summary>
    private static double Agreement(in Proposal proposal)
    {
        var worth = proposal.Served.ModelVersion == 0 ? proposal.Facts.Value : proposal.Worth;
        return Math.Min(Math.Min(worth, proposal.Facts.Value), proposal.Terms.Range.Max);
    }

    private static Proposal Under(in Proposal proposal, double leadingPrice)
    {
        var ceiling = leadingPrice * (1 - Gap);
        if (proposal.Quote.Bid <= ceiling && proposal.Quote.Bid < leadingPrice)
            return proposal;
        var held = proposal.Terms.Fit(ceiling, proposal.Facts.Floor, value: ceiling);
        return held is { } price && price < leadingPrice
            ? proposal.At(price) with
            {
                IsProbe = false,
            }
            : proposal.Refuse(NoBid.OwnBidIsBetter);
    }

    private static void MarkLessons(Proposal?[] proposals, int[] impression)
    {
        int[] shaded = [.. Shaded(proposals, impression).OrderByDescending(i => proposals[i]!.Value.Quote.Bid)];
        var highestUnshaded = impression.Max(i => UnshadedPrice(proposals[i]!.Value));
        if (shaded.Length < 2 && highestUnshaded == 0)
            return;
        foreach (var i in shaded)
        {
            var proposal = proposals[i]!.Value;
            var isHighest = i == shaded[0] && proposal.Quote.Bid > highestUnshaded;
            proposals[i] = proposal with
            {
                TeachesNothing = proposal.TeachesNothing || !isHighest,
                IsBehindOwnBid = !isHighest,
                Rules = proposal.Rules | NoticeRules.IgnoresWinPrice,
            };
        }
    }

    /// <summary>At most this goes out with no ticket beside the others.</summary>
    private static double UnshadedPrice(in Proposal proposal)
    {
        var passesThrough =
            proposal.Message.Offer is { MayPass: true }
            && NoBid.IsUncountable(proposal.Reason)
            && proposal.Served.Campaign?.Terms?.HasBudget != true;
        return Math.Max(proposal.Message.Offer?.OtherOwnBid ?? 0, passesThrough ? proposal.Message.Value : 0);
    }
}
