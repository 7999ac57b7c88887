global using ProtoBuf;
