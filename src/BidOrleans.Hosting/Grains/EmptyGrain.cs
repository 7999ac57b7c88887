namespace BidOrleans.Grains;

[StatelessWorker(maxLocalWorkers: -1, removeIdleWorkers: false), Reentrant, GrainType("bidorleans-empty")]
internal sealed class EmptyGrain : Grain, IEmptyGrain
{
    // What a ticket adds to the features and the campaign's id, so that the reply is as long as a real one.
    private const int TicketOverhead = 98;

    public ValueTask<BidReply> BidAsync(BidMessage auction) =>
        new(
            new BidReply
            {
                Bid = auction.Value / Math.PI,
                WinProbability = 1 / Math.E,
                ModelVersion = 1,
                Ticket = new byte[TicketOverhead + auction.Campaign.Length + auction.Features.Length],
            }
        );
}
