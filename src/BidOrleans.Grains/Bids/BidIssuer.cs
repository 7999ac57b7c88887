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
        traffic.Asked(proposal.Message);
        if (proposal.Status is BidStatus.Unshaded or BidStatus.OtherCurrency)
            traffic.Unshaded(proposal.Message.Campaign, proposal.Message.Offer?.Unshaded ?? NoBid.OtherCurrency);
        var isBid = proposal.Status == BidStatus.Bid;
        if (isBid)
            metrics.Bids.Add(1);
        proposal.Allowance?.Count(
            expectedCost: proposal.FullPrice * proposal.Quote.WinProbability,
            proposal.Pace!.Weight,
            proposal.Reservation,
            placedPrice: isBid ? proposal.FullPrice : 0
        );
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
        };
    }

    public void Dispose() => sealer.Dispose();

    private Ticket TicketFor(in Proposal proposal)
    {
        var auction = proposal.Message;
        var view = proposal.Served.View;
        var now = clock.Now;
        var forecast = proposal.Served.ModelVersion > 0 ? (float)proposal.Quote.WinProbability : float.NaN;
        var bid = new LogRecord(auction.BidId, now, proposal.Facts, proposal.Quote.Bid, forecast, auction.SpendPerPrice)
        {
            Deadlines = Deadlines.For(now, view.Settings.Times.On(auction.Offer?.LossAfterSeconds)),
            TeachesNothing = proposal.TeachesNothing,
            Lease = proposal.Reservation.Lease,
        };
        var ticket = new Ticket(auction.Campaign, Ticket.Test, bid)
        {
            Rules = proposal.Rules,
            IsToken = auction.Offer?.NeedsToken == true,
        };
        return auction.IsTest
            ? ticket
            : Record(ticket with { Incarnation = view.Incarnation }, proposal.Quote.WinProbability);
    }

    private Ticket Record(in Ticket ticket, double winProbability)
    {
        var bid = ticket.Record;
        traffic.Bid(ticket.Campaign, bid, ticket.Rules);
        if (bid.Deadlines.LossAt > 0)
            bid = silence.Record(ticket.Campaign, ticket.Incarnation, bid, winProbability);
        if (ticket.IsToken && !bid.TeachesNothing && (!bid.IsCounted || bid.IsSampled))
            parker.Park(ticket.Campaign, bid);
        return ticket with { Record = bid };
    }
}
