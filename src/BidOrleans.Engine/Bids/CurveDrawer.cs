namespace BidOrleans.Engine.Bids;

/// <summary>Draws an auction's win curve, with the bid that the campaign would make in it now. It makes none.</summary>
internal sealed class CurveDrawer(SnapshotCache cache, BidPlanner planner, IPeers peers)
{
    private const int Points = 200;

    /// <summary>Enough that the middle one is seldom a trial.</summary>
    private const int Lots = 31;

    /// <inheritdoc cref="IBidCalls.CurveAsync"/>
    public async Task<WinCurveReply> DrawAsync(BidMessage auction, bool hasId)
    {
        if (await cache.GetAsync(auction.Campaign, auction.MinModelVersion) is not { View.IsDeleted: false } served)
            throw BidOrleansException.UnknownCampaign(auction.Campaign);
        var proposal = await PreviewAsync(served, auction, hasId);
        double? bid = proposal.IsBid ? proposal.Quote.Bid : null;
        var model = served.Snapshot;
        var facts = new Auction(auction.Value, auction.Floor, FeatureCodec.Decode(auction.Features));
        var grid = Enumerable
            .Range(0, facts.IsWorthABid ? Points + 1 : 0)
            .Select(i => double.Lerp(facts.Floor, facts.Value, (double)i / Points));
        double[] bids = [.. (bid is null ? grid : grid.Append(bid.Value)).Distinct().Order()];
        return new(
            bid,
            bid is null ? null : model.WinProbability(facts, bid.Value),
            served.ModelVersion,
            bids,
            WinProbabilities: Array.ConvertAll(bids, price => model.WinProbability(facts, price)),
            proposal.Reason,
            proposal.Pace?.Multiplier ?? 1
        );
    }

    private async Task<Proposal> PreviewAsync(Serving served, BidMessage auction, bool hasId)
    {
        Dictionary<Allowance, Task<LeaseAnswer>> leases = [];
        Task<LeaseAnswer> LeaseOf(Allowance allowance) =>
            leases.GetValueOrDefault(allowance)
            ?? (
                leases[allowance] = LeaseAnswer.DecodeAsync(
                    peers.Books(auction.Campaign).PreviewLeaseAsync(allowance.PreviewRequest().Encode())
                )
            );

        if (hasId)
            return await planner.PreviewAsync(served, auction, LeaseOf);
        var proposals = new Proposal[Lots];
        for (var lot = 0; lot < Lots; lot++)
        {
            var drawn = auction with { AuctionKey = new SeededRandom((ulong)lot).NextBits() };
            proposals[lot] = await planner.PreviewAsync(served, drawn, LeaseOf);
        }

        return proposals.OrderBy(proposal => proposal.IsBid ? proposal.Quote.Bid : -1).ElementAt(Lots / 2);
    }
}
