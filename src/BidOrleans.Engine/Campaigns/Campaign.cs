namespace BidOrleans.Engine.Campaigns;

/// <summary>One campaign in memory. It puts its parts together, and each of them answers one kind of caller.</summary>
/// <remarks>
/// <para>It is in one of four states.</para>
/// <list type="bullet">
/// <item>Unknown: there is no such campaign, because it was never made or has been deleted.</item>
/// <item>
/// Resting: its stored state has been read, and its ledger has not. It answers silos' polls and lists of campaigns.
/// </item>
/// <item>
/// Loaded: its ledger has been read to the end of the log. Any outcome, lease, plan or full status brings this about.
/// </item>
/// <item>
/// Unsure: a write has failed, and may or may not have landed. The next call reads the state or the log again first.
/// </item>
/// </list>
/// <para>
/// Its calls interleave, so that outcomes gather during a write and polls are answered meanwhile. The two locks in
/// <see cref="CampaignStore"/> limit that. A second copy can do no harm, since the store refuses a stale tag or
/// position. </para>
/// </remarks>
internal sealed class Campaign : IDisposable
{
    private readonly CampaignStore store;
    private readonly LedgerWriter writer;
    private readonly FigureReader figures;
    private readonly StatusReader status;
    private readonly BillCloser bills;
    private readonly ChannelKeeper channels;
    private readonly Importer importer;
    private readonly StatusMeter meter;
    private readonly RosterFeed.Seat? seat;

    /// <summary>With no <paramref name="feed"/> it is a copy, which only a list reads.</summary>
    public Campaign(string id, Surroundings silo, RollCall rollCall, RosterFeed? feed)
    {
        seat = feed?.Enter(id);
        store = new(id, silo);
        var alarm = new TrainerAlarm(store, silo);
        var pacing = new PacingKeeper(store, new CurveSharing(silo.Peers, silo.Clock), silo.Clock);
        var banker = new Banker(store, pacing, rollCall, silo.Clock);
        var membership = new MarketMembership(store, silo.Peers);
        var changes = new ChangeRecord(id, silo);
        channels = new(store, silo.Clock);
        writer = new(store, alarm, silo.Logger) { AfterWrite = WhenWritten };
        bills = new(store, writer, banker, silo.Clock);
        importer = new(store, writer, changes, silo);
        figures = new(store, banker, pacing, silo.Clock);
        meter = new(silo.Metrics, seat);
        status = new(store, figures, channels, bills, alarm, meter, silo);
        Calls = new CampaignCalls(
            id,
            new CampaignLifecycle(store, membership, pacing, changes, silo.Clock),
            new CampaignArchiver(store, membership, changes, silo),
            status,
            writer,
            banker,
            new Corrections(store, writer, bills, changes, silo),
            importer,
            changes,
            Touch
        );
        Books = new CampaignBooks(new CommitQueue(silo.Settings, writer), banker, writer);
        Model = new ModelKeeper(store, alarm, silo, WhenPolled);
    }

    public ICampaignCalls Calls { get; }

    public IBookCalls Books { get; }

    public IModelCalls Model { get; }

    /// <summary>Null unless the ledger is in memory.</summary>
    public LedgerState? Ledger => store.LoadedLedger?.State;

    /// <summary>As it was last read.</summary>
    public bool Exists => store.Current is not null;

    /// <summary>For when it leaves memory. If this fails, the next list of campaigns reads this one's ledger.</summary>
    public async Task RestAsync()
    {
        await bills.CloseAsync();
        await figures.StoreAsync();
        if (seat?.IsBehind == true)
            await status.ObserveAsync();
        seat?.Leave(isRowCurrent: true);
    }

    public void Dispose()
    {
        seat?.Leave(isRowCurrent: false);
        meter.Close();
        importer.Dispose();
        store.Dispose();
    }

    private void Touch() => seat?.Touch();

    private void WhenWritten()
    {
        channels.SaveSoon();
        Touch();
    }

    private void WhenPolled()
    {
        writer.KeepSmall();
        bills.CloseAsync().Forget();
        channels.SaveSoon();
        if (store.LoadedLedger is not null)
            Touch();
    }
}
