-- An operator's mark on a poorly sited mast, which makes a class A station class B. NULL means never set.
ALTER TABLE stations ADD COLUMN doubtful_site boolean;
