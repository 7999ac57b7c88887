using BidOrleans.Grains.Budgets;
using BidOrleans.Grains.Tickets;

namespace BidOrleans.Grains.Bids;

/// <summary>Turns a proposal into a reply. For a bid, that means recording it and sealing its ticket. Each worker has its own.</summary>
internal sealed class BidIssuer(
    StoreOpener store,
    SilenceRecorder silence,
    TrafficRecorder traffic,
    BidParker parker,
    SiloMetrics metrics,
    SteadyClock clock
) : IDisposable
{
    private readonly TicketSealer sealer = new(store.Keys);

    public BidReply Issue(in Proposal proposal)
    {
        var campaign = proposal.Served.Campaign;
        var isBid = proposal.Status == BidStatus.Bid;
        CountAuction(proposal, isBid);
        if (!isBid)
            CountInHoldout(proposal);
        return new()
        {
            Status = proposal.Status,
            Reason = proposal.Reason,
            Bid = isBid ? proposal.Quote.Bid : 0,
            WinProbability = isBid ? proposal.Quote.WinProbability : 0,
            Ticket = isBid ? sealer.Seal(TicketFor(proposal)) : null,
            ModelVersion = proposal.Served.ModelVersion,
            Terms = campaign.Terms,
            Fallback = campaign.Fallback,
            Arm = proposal.Arm.Arm,
        };
    }

    public void Dispose() => sealer.Dispose();

    private void CountAuction(in Proposal proposal, bool isBid)
    {
        var auction = proposal.Message;
        traffic.Asked(auction, proposal.LacksBaseline);
        if (proposal.Status is BidStatus.Unshaded or BidStatus.OtherCurrency)
            traffic.Unshaded(auction.Campaign, auction.Offer?.Unshaded ?? NoBid.OtherCurrency);
        if (isBid)
            metrics.Bids.Add(1);
        if (proposal.Allowance is { } allowance)
            CountInBudget(allowance, proposal, isBid);
    }

    /// <summary>A funded bid was counted when its money was reserved, but <see cref="OwnBids"/> may have changed it since.</summary>
    private static void CountInBudget(Allowance allowance, in Proposal proposal, bool isBid)
    {
        if (proposal.Reservation.Lease == 0)
            allowance.CountUnfunded(proposal.Claim);
        else if (!isBid || proposal.FullPrice != proposal.Reservation.Price)
            allowance.Amend(proposal.Reservation, proposal.Claim, isBid);
    }

    /// <summary>An auction with no bid still counts in its arm. In shadow mode, one that the budget refused says nothing of either bid.</summary>
    private void CountInHoldout(in Proposal proposal)
    {
        if (proposal.Arm.Arm == Arm.None || proposal.Message.IsTest)
            return;
        if (proposal.Arm.Arm != Arm.Shadow || proposal.Reason == NoBid.BaselineUnderFloor)
            traffic.InHoldout(proposal.Message.Campaign, RecordOf(proposal), isPlaced: false);
    }

    private LogRecord RecordOf(in Proposal proposal)
    {
        var auction = proposal.Message;
        var times = proposal.Served.View.Settings.Times.On(auction.Offer?.LossAfterSeconds);
        var now = proposal.Reservation.Lease == 0 ? clock.Now : proposal.Reservation.Time;
        var forecast = proposal.Served.ModelVersion > 0 ? (float)proposal.Quote.WinProbability : float.NaN;
        return new LogRecord(
            auction.BidId,
            Time: now,
            Auction: proposal.Facts,
            proposal.Quote.Bid,
            WinProbability: forecast,
            auction.SpendPerPrice
        )
        {
            Deadlines = Deadlines.For(now, times),
            TeachesNothing = proposal.TeachesNothing,
            Lease = proposal.Reservation.Lease,
            Arm = proposal.Arm,
            Pick = proposal.IsAtOwnPrice ? Pick.None : proposal.Quote.Pick,
            Multiplier = Observation.ToMultiplier(proposal.Terms.Multiplier),
        };
    }

    private Ticket TicketFor(in Proposal proposal)
    {
        var auction = proposal.Message;
        var ticket = new Ticket(auction.Campaign, Ticket.Test, RecordOf(proposal))
        {
            Rules = proposal.Rules,
            IsToken = auction.Offer?.NeedsToken == true,
        };
        return auction.IsTest
            ? ticket
            : Record(ticket with { Incarnation = proposal.Served.View.Incarnation }, proposal.Quote.WinProbability);
    }

    private Ticket Record(in Ticket ticket, double winProbability)
    {
        var bid = ticket.Record;
        traffic.Bid(ticket.Campaign, bid, ticket.Rules);
        if (bid.Arm.Arm != Arm.None)
            traffic.InHoldout(ticket.Campaign, bid, isPlaced: true);
        if (bid.Deadlines.LossAt > 0)
            bid = silence.Record(ticket.Campaign, ticket.Incarnation, bid, winProbability);
        if (ticket.IsToken && !bid.TeachesNothing && (!bid.IsSilenceTracked || bid.IsSampled))
            parker.Park(ticket.Campaign, bid);
        return ticket with { Record = bid };
    }
}
