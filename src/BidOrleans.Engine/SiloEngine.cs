using BidOrleans.Journal.Migrations;

namespace BidOrleans.Engine;

/// <summary>
/// One silo's part of the engine. A host opens it, starts it, and asks it for the objects that answer calls. The calls
/// of one such object may interleave where they wait, but must never run at the same moment.
/// </summary>
internal sealed class SiloEngine : ISiloCalls, IDisposable
{
    private readonly Surroundings silo;
    private readonly BidPlanner planner;
    private readonly RollCall rollCall;
    private readonly SilenceRecorder silence;
    private readonly TrafficRecorder traffic;
    private readonly BidParker parker;
    private readonly TokenResolver tokens;
    private readonly ExchangeRegistry exchanges;
    private readonly RosterFeed rosterFeed;
    private readonly SiloLoop[] loops;
    private readonly List<(PeriodicTimer Timer, Task Loop)> running = [];
    private BidIssuer? issuer;

    public SiloEngine(Surroundings silo)
    {
        this.silo = silo;
        var allowances = new Allowances(silo);
        Cache = new(silo);
        planner = new(allowances, silo.Clock);
        rollCall = new(silo);
        silence = new(silo);
        traffic = new(silo);
        parker = new(silo);
        tokens = new(silo, Cache);
        exchanges = new(silo, Cache);
        rosterFeed = new(silo);
        loops = [Cache, allowances, rollCall, traffic, silence, rosterFeed];
    }

    public SnapshotCache Cache { get; }

    /// <summary>For callers in the silo's own process, on any thread. Null unless the silo is running.</summary>
    public IBidCalls? LocalBids { get; private set; }

    public TicketKeys Keys => silo.Keys ?? throw NotOpened();

    /// <summary>
    /// The codec compiles its code for each type at its first use, which takes tenths of a second in all. This spares
    /// the first bids and outcomes that wait. It may run on any thread.
    /// </summary>
    public static void WarmUp()
    {
        static void RoundTrip<T>(T value) => Codec.Decode<T>(Codec.Encode(value), "A sample");

        RoundTrip(new LeaseRequest { Closed = [default] });
        RoundTrip(new LeaseAnswer());
        RoundTrip(
            new LogBatch
            {
                Events = [new LeaseGranted(default, default), new LeasesLapsed(0, [default])],
                Records = [new(default)],
            }
        );
        RoundTrip(new Pacer());
    }

    /// <summary>Comes before all else, so that a store which is refused is not touched.</summary>
    public async Task OpenAsync(CancellationToken cancellation)
    {
        TicketCipher.CheckSupported();
        await silo.Store.OpenAsync(cancellation);
        silo.Keys ??= await TicketKeys.LoadAsync(silo.Store, silo.Settings);
        issuer ??= new(silo.Keys, silence, traffic, parker, silo);
    }

    /// <summary>
    /// Migrates what earlier releases stored. It comes once states can be read, and before any call is taken.
    /// </summary>
    public Task MigrateAsync(CancellationToken cancellation) =>
        new StoreMigration(silo.Store, silo.States, ReportMigration).RunAsync(cancellation);

    /// <summary>For when the silo has joined its cluster.</summary>
    public void Start()
    {
        foreach (var loop in loops)
        {
            var timer = new PeriodicTimer(loop.Period, silo.Time);
            running.Add((timer, silo.Workers.RunAsync(() => RepeatAsync(loop, timer))));
        }

        LocalBids = NewBidWorker();
    }

    /// <summary>Hands in the money and the counts that the silo holds. Calls must still get through.</summary>
    public async Task StopAsync()
    {
        LocalBids = null;
        running.ForEach(each => each.Timer.Dispose());
        await Task.WhenAll(running.Select(each => each.Loop));

        // What the others hand in changes the campaigns' rows.
        await Task.WhenAll(loops.Except([rosterFeed]).Select(loop => silo.Workers.RunAsync(loop.FinishAsync)));
        await silo.Workers.RunAsync(rosterFeed.FinishAsync);
    }

    public void Dispose() => issuer?.Dispose();

    /// <summary>Workers share an issuer, so that each thread has one cipher for them all.</summary>
    public BidWorker NewBidWorker() => new(Cache, planner, issuer ?? throw NotOpened(), exchanges, silo);

    public Intake NewIntake() => new(Keys, tokens, exchanges, traffic, silo.Peers, silo.States);

    public Archive NewArchive() => new(silo);

    public Campaign NewCampaign(string id) => new(id, silo, rollCall, rosterFeed);

    public Roster NewRoster() => new(silo, id => new(id, silo, rollCall, feed: null));

    public Market NewMarket(string name) => new(name, silo);

    public Trainer NewTrainer(string key, ITrainerHost host) => new(key, silo, host);

    public Parking NewParking() => new(silo.Settings, silo.Clock);

    public Task<long> AnswerAsync() => Task.FromResult(silo.Time.GetUtcNow().ToUnixTimeMilliseconds());

    public Task ChangedAsync(string key) => Cache.ReloadAsync(key);

    public Task PostRowsAsync() => rosterFeed.PostForListAsync();

    public Task<string[]> FindAwakeAsync(Immutable<string[]> campaigns) =>
        Task.FromResult(Array.FindAll(campaigns.Value, rosterFeed.IsAwake));

    private void ReportMigration(string campaign, string? failure)
    {
        if (failure is null)
            silo.Logger.Migrated(campaign);
        else
            silo.Logger.Warned(campaign, $"It could not be migrated whole. {failure}");
    }

    private static InvalidOperationException NotOpened() => new("The silo has not been opened.");

    private static async Task RepeatAsync(SiloLoop loop, PeriodicTimer timer)
    {
        while (await timer.WaitForNextTickAsync())
            loop.Tick();
    }
}
