using BidOrleans.Engine.Campaigns;
using BidOrleans.Engine.Markets;
using BidOrleans.Engine.Training;

namespace BidOrleans.Simulator.Host;

/// <summary>A way for the simulator to fire a trainer's reminder wherever the trainer lives.</summary>
internal interface IReminderCalls
{
    Task RemindAsync();
}

/// <summary>An object of the engine on one silo, as a grain would hold it.</summary>
internal sealed class Activation : ITrainerHost, IReminderCalls, IEmptyCalls
{
    private readonly Address address;
    private readonly SimulatedSilo silo;
    private readonly object held;
    private ITimer? timer;

    public Activation(Address address, SimulatedSilo silo)
    {
        this.address = address;
        this.silo = silo;
        held = address.Callee switch
        {
            Callee.Bids => silo.Engine.NewBidWorker(),
            Callee.Intake => silo.Engine.NewIntake(),
            Callee.Archive => silo.Engine.NewArchive(),
            Callee.Campaign => silo.Engine.NewCampaign(address.Key),
            Callee.Market => silo.Engine.NewMarket(address.Key),
            Callee.Trainer => silo.Engine.NewTrainer(address.Key, this),
            Callee.Parking => silo.Engine.NewParking(),
            Callee.Roster => silo.Engine.NewRoster(),
            _ => silo.Engine,
        };
    }

    public int CallsUnderWay { get; set; }

    public Campaign? Campaign => held as Campaign;

    /// <summary>The part that answers calls of one interface.</summary>
    public object PartFor(Type calls) =>
        held switch
        {
            _ when calls.IsInstanceOfType(this) => this,
            Campaign campaign when calls == typeof(ICampaignCalls) => campaign.Calls,
            Campaign campaign when calls == typeof(IBookCalls) => campaign.Books,
            Campaign campaign => campaign.Model,
            Market market when calls == typeof(IModelCalls) => market.Model,
            _ => held,
        };

    public async Task DeactivateAsync()
    {
        timer?.Dispose();
        (held as Trainer)?.Stop();
        if (held is Campaign campaign)
            await campaign.RestAsync().Settled();
        (held as IDisposable)?.Dispose();
    }

    public void WakeIn(TimeSpan? wait)
    {
        timer?.Dispose();
        if (wait is { } due)
        {
            timer = silo.Node.Clock.CreateTimer(
                _ => ((Trainer)held).WakeAsync(),
                state: null,
                due,
                Timeout.InfiniteTimeSpan
            );
        }
    }

    public Task SetReminderAsync(bool wanted) => silo.Store.SetReminderAsync(address.Key, wanted);

    /// <summary>Nothing leaves memory here for being idle, but only when a fault says so.</summary>
    public void StayFor(TimeSpan time) { }

    public Task RemindAsync() => ((Trainer)held).RemindAsync();

    public ValueTask<BidReply> BidAsync(BidMessage auction) => new(new BidReply());
}
