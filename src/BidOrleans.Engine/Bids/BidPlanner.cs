namespace BidOrleans.Engine.Bids;

/// <summary>Decides what a campaign bids in an auction, and under a budget reserves the money for it.</summary>
internal sealed class BidPlanner(Allowances allowances, SteadyClock clock)
{
    /// <summary>A bid waits for at most this many leases, each of which other bids may take first.</summary>
    private const int MaxWaits = 8;

    private readonly RepeatedIds ids = new();

    /// <summary>Never waits. If the bid must wait for a lease, the proposal <see cref="Proposal.IsWaiting"/>.</summary>
    public Proposal Plan(in Serving served, BidMessage auction)
    {
        var now = served.Campaign.Pacing is null ? default : clock.Read();
        var proposal = Admit(served, auction, ids.IsRepeated(served.View.Incarnation, auction.AuctionKey), now);
        if (!proposal.IsBid)
            return proposal;
        if (served.Campaign.Pacing is not { } pacing)
            return BidChoice.Choose(proposal);
        var allowance = AllowanceOf(proposal);
        proposal = ChooseAt(allowance.Pace, proposal with { Allowance = auction.IsTest ? null : allowance });
        if (!proposal.IsBid || auction.IsTest)
            return proposal;
        var funding = allowance.Reserve(pacing, proposal.Claim, now, out var reservation);
        return funding == Funding.Funded ? proposal with { Reservation = reservation } : Unfunded(proposal, funding);
    }

    /// <summary>
    /// What <see cref="Plan"/> would decide, if the campaign answered a request for a lease as
    /// <paramref name="leaseOf"/> does for an arm. It reserves nothing, and counts nothing.
    /// </summary>
    public async Task<Proposal> PreviewAsync(
        Serving served,
        BidMessage auction,
        Func<Allowance, Task<LeaseAnswer>> leaseOf
    )
    {
        var now = clock.Read();
        var named = served.Campaign.NeedsNumberFor(auction.Exchange) ? auction with { Exchange = null } : auction;
        var proposal = Admit(served, named, hasRepeatedId: false, now);
        if (!proposal.IsBid)
            return proposal;
        if (served.Campaign.Pacing is not { Budget: var budget } pacing)
            return BidChoice.Choose(proposal);
        var allowance = AllowanceOf(proposal);
        var answer = await leaseOf(allowance);
        proposal = ChooseAt(allowance.StandingPace(pacing, now) ?? answer.Pace, proposal);
        if (!proposal.IsBid || !budget.HasLimit)
            return proposal;
        var funding = allowance.Preview(budget, proposal.Claim, now, answer.Grant);
        return funding == Funding.Funded ? proposal : Unfunded(proposal, funding);
    }

    public async ValueTask<Proposal> PlanAsync(Serving served, BidMessage auction)
    {
        var proposal = Plan(served, auction);
        for (var waits = 0; proposal.IsWaiting && waits < MaxWaits; waits++)
        {
            await proposal.Allowance!.WaitAsync();
            proposal = Plan(served, auction);
        }

        return proposal;
    }

    /// <summary>Refuses an auction in which the campaign makes no bid at any price.</summary>
    private static Proposal Admit(in Serving served, BidMessage auction, bool hasRepeatedId, ClockReading now)
    {
        byte exchange = 0;
        var hasNumber =
            auction.Exchange is null || served.Campaign.Exchanges.TryGetValue(auction.Exchange, out exchange);
        var reason = served switch
        {
            { View.IsDeleted: true } => NoBid.UnknownCampaign,
            { View.Paused: true } => NoBid.Paused,
            { Campaign.Pacing: not null } when !served.Campaign.Flight.Contains(now.Wall) => NoBid.OutsideFlight,
            _ => hasNumber ? null : NoBid.TooManyExchanges,
        };
        return new(served, auction)
        {
            Reason = reason,
            Rules = auction.Offer?.Rules ?? NoticeRules.None,
            HasRepeatedId = hasRepeatedId,
            Exchange = exchange,
        };
    }

    /// <summary>Shadow mode is never paced.</summary>
    private static Proposal ChooseAt(Pace pace, in Proposal admitted)
    {
        var isShadow = admitted.Served.View.Settings.Holdout?.IsShadow == true;
        var proposal = BidChoice.Choose(admitted with { Pace = isShadow ? Pace.None : pace });
        var isLongShot =
            proposal is { IsBid: true, IsPaced: true, Message.IsTest: false }
            && pace.Drops(proposal.Served.Snapshot, proposal.Facts, proposal.Quote, proposal.AuctionKey);
        return isLongShot ? proposal.Refuse(NoBid.Paced) with { IsLongShot = true } : proposal;
    }

    private static Proposal Unfunded(in Proposal proposal, Funding funding) =>
        funding switch
        {
            Funding.Paced => proposal.Refuse(NoBid.Paced),
            Funding.Spent => proposal.Refuse(NoBid.BudgetSpent),
            _ => proposal.Refuse(NoBid.BudgetUnavailable) with { IsWaiting = funding == Funding.Pending },
        };

    private Allowance AllowanceOf(in Proposal proposal) =>
        allowances.Of(
            new(
                new(proposal.Message.Campaign, proposal.Served.View.Incarnation),
                proposal.IsPaidByHoldout,
                proposal.Times.IgnoresSilence ? null : proposal.Channel,
                proposal.Times.Reservation
            )
        );
}
