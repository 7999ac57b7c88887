namespace BidOrleans.Grains.Tickets;

[StatelessWorker(maxLocalWorkers: -1, removeIdleWorkers: false), Reentrant, GrainType("bidorleans-intake")]
internal sealed class IntakeGrain(StoreOpener store) : Grain, IIntakeGrain, IDisposable
{
    private readonly TicketSealer sealer = new(store.Keys);
    private (string Id, ICampaignGrain Grain)? latest;

    public async Task<Fate[]> ReportAsync(string? campaign, Immutable<OutcomeMessage[]> outcomes)
    {
        var fates = new Fate[outcomes.Value.Length];
        var parcels = Sort(campaign, outcomes.Value, fates);
        if (parcels.Count == 0 && campaign is not null)
            await GrainOf(campaign).CommitAsync(0, new([]));

        foreach (var parcel in parcels)
        {
            var sent = 0;
            foreach (var (chunk, _) in RecordCodec.Chunks(parcel.Records))
            {
                foreach (var fate in (await GrainOf(parcel.Campaign).CommitAsync(parcel.Incarnation, new(chunk))).Value)
                    fates[parcel.Indexes[sent++]] = fate;
            }
        }

        return fates;
    }

    public void Dispose() => sealer.Dispose();

    // Making a reference costs about as much as opening a ticket, and a busy campaign comes many times in a row.
    private ICampaignGrain GrainOf(string campaign) =>
        (latest?.Id == campaign ? latest : latest = (campaign, GrainFactory.GetGrain<ICampaignGrain>(campaign)))
            .Value
            .Grain;

    private List<Parcel> Sort(string? campaign, OutcomeMessage[] outcomes, Fate[] fates)
    {
        var parcels = new List<Parcel>(1);
        for (var i = 0; i < outcomes.Length; i++)
        {
            if (sealer.Open(outcomes[i].Ticket) is not { } ticket)
            {
                fates[i] = Fate.InvalidTicket;
            }
            else if (campaign is not null && ticket.Campaign != campaign)
            {
                fates[i] = Fate.OtherCampaign;
            }
            else if (ticket.Incarnation == Ticket.Test)
            {
                fates[i] = Fate.TestAuction;
            }
            else
            {
                var parcel = parcels.Find(p => p.Incarnation == ticket.Incarnation && p.Campaign == ticket.Campaign);
                if (parcel is null)
                    parcels.Add(parcel = new(ticket.Campaign, ticket.Incarnation, [], []));
                parcel.Records.Add(ticket.Record.With(outcomes[i].Kind, outcomes[i].Price));
                parcel.Indexes.Add(i);
            }
        }

        return parcels;
    }

    /// <summary>The outcomes that go to one campaign, and where each stood in the call.</summary>
    private sealed record Parcel(string Campaign, long Incarnation, List<LogRecord> Records, List<int> Indexes);
}
